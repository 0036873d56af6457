import { type Clock, dot } from "@quantile-io/core/internal";
import type { Program, Row, Solver } from "@quantile-io/solver";
import { openSession, type Session } from "@quantile-io/solver/internal";
import { type Face, type Region, rowLimits } from "../polyhedron/region.js";
import type { Claim } from "./cut.js";

/** "box" asks only whether the face comes within a radius in the max norm; the others minimise that norm. */
export type ProgramKind = "box" | "inf" | "1";

/**
 * One warm LP for the step from a centre to a face. The centre and the face change only its limits, so it serves
 * every observation whose region has these normals.
 */
export class DistanceProgram {
  private readonly session: Session;
  private readonly program: Program;

  constructor(
    solver: Solver,
    private readonly kind: ProgramKind,
    readonly normals: Region["normals"],
    private readonly width: number,
  ) {
    this.program = formulate(kind, normals, width);
    this.session = openSession(solver, this.program);
  }

  /** A rough price of one warm solve, in multiplications. */
  get price(): number {
    return 300_000 + 100 * this.normals.reduce((sum, { columns }) => sum + columns.length + 10, 0);
  }

  /** `undefined` where the clock stopped it. */
  async solve(
    region: Region,
    face: Face,
    centre: Float64Array,
    radius: number,
    clock?: Clock,
  ): Promise<Claim | undefined> {
    const { kind, width, session, program } = this;
    const start = centre.map((value) => value || 0);
    const seen = (column: number): boolean => !Number.isNaN(centre[column % width]);
    const limits = rowLimits(region, face);
    const lower = new Float64Array(program.rows.length);
    const upper = new Float64Array(program.rows.length).fill(Infinity);
    region.normals.forEach((normal, row) => {
      const level = dot(normal, start);
      lower[row] = limits.lower[row]! - level;
      upper[row] = limits.upper[row]! - level;
    });
    if (kind === "inf") {
      for (let j = 0; j < 2 * width; j++) if (!seen(j)) lower[region.normals.length + j] = -Infinity;
    } else if (kind === "1") {
      session.setCost(Float64Array.from(program.cost, (_, j) => (seen(j) ? 1 : 0)));
    } else {
      const widths = start.map((_, j) => (seen(j) ? radius : Infinity));
      session.setColumnLimits(
        widths.map((value) => -value),
        widths,
      );
    }
    session.setRowLimits(lower, upper);

    const answer = await session.solve({ ...clock?.solveOptions, certify: kind !== "box" });
    if (answer.status === "stopped") return undefined;
    if (answer.status === "unbounded") return {};
    const multipliers = answer.status === "optimal" ? answer.duals : answer.ray;
    const rows = multipliers ? [...region.normals.keys()].filter((row) => multipliers[row] !== 0) : [];
    const weights = rows.length > 0 ? { rows, weights: rows.map((row) => multipliers![row]!) } : undefined;
    if (answer.status === "infeasible") return { weights };
    const { x } = answer;
    return { point: start.map((value, j) => value + x[j]! - (kind === "1" ? x[width + j]! : 0)), weights };
  }

  dispose(): void {
    this.session.dispose();
  }
}

/** The 1 norm splits each step in two; the max norm adds one column above them all. */
function formulate(kind: ProgramKind, normals: Region["normals"], width: number): Program {
  const open = { lower: -Infinity, upper: Infinity };
  const columns = kind === "1" ? 2 * width : kind === "inf" ? width + 1 : width;
  const cost = new Float64Array(columns).fill(kind === "1" ? 1 : 0);
  const lower = new Float64Array(columns).fill(kind === "1" ? 0 : -Infinity);
  const rows = normals.map(({ columns, values }): Row => {
    if (kind !== "1") return { columns, values, ...open };
    return {
      columns: [...columns, ...columns.map((j) => width + j)],
      values: [...values, ...values.map((value) => -value)],
      ...open,
    };
  });
  if (kind === "inf") {
    cost[width] = 1;
    lower[width] = 0;
    for (const sign of [1, -1]) {
      for (let j = 0; j < width; j++) rows.push({ columns: [j, width], values: [sign, 1], ...open });
    }
  }
  return { cost, lower, upper: new Float64Array(columns).fill(Infinity), rows };
}

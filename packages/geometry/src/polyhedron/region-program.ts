import { addScaled, type Clock } from "@quantile-io/core/internal";
import type { Program, Row, Solver } from "@quantile-io/solver";
import { openSession, type Session, withoutDuals } from "@quantile-io/solver/internal";
import { Hull } from "./hull.js";
import { type Face, type Region, rowLimits } from "./region.js";

/** The least and the most of each variable, or of each row. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/**
 * The program of a region's rows within the given limits. A row with one entry becomes a bound on its column, which
 * spares the simplex method a pivot for each variable. `general` lists the rows that stay rows.
 */
export function compactProgram({ width, normals }: Region, limits: Box): Program & Box & { general: number[] } {
  const lower = new Float64Array(width).fill(-Infinity);
  const upper = new Float64Array(width).fill(Infinity);
  const general: number[] = [];
  const rows: Row[] = [];
  for (let row = 0; row < normals.length; row++) {
    const { columns, values } = normals[row]!;
    const least = limits.lower[row]!;
    const most = limits.upper[row]!;
    if (columns.length !== 1) {
      general.push(row);
      rows.push({ columns, values, lower: least, upper: most });
      continue;
    }
    const j = columns[0]!;
    const value = values[0]!;
    lower[j] = Math.max(lower[j]!, (value > 0 ? least : most) / value);
    upper[j] = Math.min(upper[j]!, (value > 0 ? most : least) / value);
  }
  return { cost: new Float64Array(width), lower, upper, rows, general };
}

/**
 * For programs of which only the point is used, and checked. A large ill-conditioned program's duals often miss their
 * check by a little, and mending them takes many times as long as the solve, so there they are withheld.
 */
export function solverForPoints(solver: Solver, region: Region): Solver {
  return Hull.isSparse(region) ? withoutDuals(solver) : solver;
}

export type Minimum =
  | { readonly status: "optimal"; readonly point: Float64Array; readonly duals?: Float64Array }
  | { readonly status: "infeasible" | "unbounded" | "stopped" };

/**
 * One warm linear program over the faces of regions that share their normals. It works in the frame, where `WarmForward`
 * solves the model as stated, with its integers.
 */
export class RegionProgram {
  private readonly session: Session;
  private readonly general: readonly number[];
  private limits: Box;

  /** With `certify`, an optimum comes with checked duals, which are by the region's rows where there is no box. */
  constructor(
    solver: Solver,
    private readonly reference: Region,
    private readonly certify = false,
  ) {
    this.limits = rowLimits(reference, []);
    const { general, ...program } = compactProgram(reference, this.limits);
    this.general = general;
    this.session = openSession(certify ? solver : solverForPoints(solver, reference), program);
  }

  get normals(): Region["normals"] {
    return this.reference.normals;
  }

  /** Keeps the point on a face, and within a box. */
  confine(region: Region, face: Face, box?: Box): this {
    return this.setLimits(rowLimits(region, face), box);
  }

  /** Keeps it on a face of the regions' envelope, in which each limit may be any that one of them has. */
  confineToEnvelope(regions: readonly Region[], face: Face): this {
    const lower = new Float64Array(this.normals.length).fill(Infinity);
    const upper = new Float64Array(this.normals.length).fill(-Infinity);
    for (const region of regions) {
      const limits = rowLimits(region, face);
      for (let row = 0; row < lower.length; row++) {
        lower[row] = Math.min(lower[row]!, limits.lower[row]!);
        upper[row] = Math.max(upper[row]!, limits.upper[row]!);
      }
    }
    return this.setLimits({ lower, upper });
  }

  setLimits(limits: Box, box?: Box): this {
    const { lower, upper, rows } = compactProgram(this.reference, limits);
    this.limits = limits;
    this.session.setColumnLimits(
      box ? lower.map((limit, j) => Math.max(limit, box.lower[j]!)) : lower,
      box ? upper.map((limit, j) => Math.min(limit, box.upper[j]!)) : upper,
    );
    this.session.setRowLimits(
      rows.map((row) => row.lower),
      rows.map((row) => row.upper),
    );
    return this;
  }

  async minimise(cost: Float64Array, clock?: Clock): Promise<Minimum> {
    const { certify } = this;
    this.session.setCost(cost);
    const answer = await this.session.solve({ ...clock?.solveOptions, certify });
    if (answer.status !== "optimal") return { status: answer.status };
    return { status: "optimal", point: answer.x, ...(certify && { duals: this.dualsByRow(cost, answer.duals!) }) };
  }

  dispose(): void {
    this.session.dispose();
  }

  /** A column's reduced cost belongs to the row that gave it the bound on that side. */
  private dualsByRow(cost: Float64Array, given: Float64Array): Float64Array {
    const { normals, width } = this.reference;
    const duals = new Float64Array(normals.length);
    const reduced = cost.slice();
    this.general.forEach((row, at) => {
      duals[row] = given[at]!;
      addScaled(reduced, normals[row]!, -given[at]!);
    });
    const owners = new Int32Array(width).fill(-1);
    const tightest = new Float64Array(width).fill(-Infinity);
    normals.forEach(({ columns, values }, row) => {
      if (columns.length !== 1) return;
      const j = columns[0]!;
      const limit = reduced[j]! * values[0]! > 0 ? this.limits.lower[row]! : -this.limits.upper[row]!;
      if (limit > tightest[j]!) [owners[j], tightest[j]] = [row, limit];
    });
    owners.forEach((row, j) => {
      if (row >= 0) duals[row] = reduced[j]! / normals[row]!.values[0]!;
    });
    return duals;
  }
}

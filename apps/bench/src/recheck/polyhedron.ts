import type { Model, Side } from "@quantile-io/core";
import type { Row, Solver } from "@quantile-io/solver";
import { solveVerified } from "@quantile-io/solver";

/** `normal · x >= limit`, where the normal has length 1. */
export interface Halfspace {
  readonly label: string;
  readonly normal: readonly number[];
  readonly limit: number;
}

const ZERO = 1e-7;

export function labelOf({ kind, name, side }: Side): string {
  return `${kind}:${name}:${side}`;
}

export function dot(a: readonly number[], b: ArrayLike<number>): number {
  return a.reduce((sum, value, j) => sum + value * b[j]!, 0);
}

function sparseRow(dense: readonly number[], lower: number, upper: number): Row {
  const columns = [...dense.keys()].filter((j) => dense[j] !== 0);
  return { columns, values: columns.map((j) => dense[j]!), lower, upper };
}

/** A model as it was written, with no presolve and no change of coordinates. An equality is two halfspaces. */
export class Polyhedron {
  readonly names: readonly string[];
  readonly halfspaces: Halfspace[] = [];
  /** The halves of the equalities that the model states. */
  readonly stated = new Set<Halfspace>();

  constructor(
    model: Model,
    readonly solver: Solver,
  ) {
    this.names = model.variables.map(({ name }) => name);
    const ranges = [
      ...model.constraints.map((row) => ({ ...row, kind: "row" as const })),
      ...model.variables.map((bound) => ({ ...bound, kind: "bound" as const, coefficients: { [bound.name]: 1 } })),
    ];
    for (const range of ranges) {
      const terms = new Map(Object.entries(range.coefficients));
      const dense = this.names.map((name) => terms.get(name) ?? 0);
      const length = Math.hypot(...dense);
      for (const side of ["lower", "upper"] as const) {
        const limit = range[side];
        if (limit === null || length === 0) continue;
        const factor = (side === "lower" ? 1 : -1) / length;
        const normal = dense.map((value) => value * factor);
        const halfspace = { label: labelOf({ ...range, side }), normal, limit: limit * factor };
        this.halfspaces.push(halfspace);
        if (range.lower === range.upper) this.stated.add(halfspace);
      }
    }
  }

  /** The rows of the face on which `tight` holds with equality. */
  rows(tight: ReadonlySet<Halfspace>): Row[] {
    return this.halfspaces.map((half) => sparseRow(half.normal, half.limit, tight.has(half) ? half.limit : Infinity));
  }

  /** Everything that is tight on the whole face; `undefined` where the face is empty. */
  async closure(tight: ReadonlySet<Halfspace>): Promise<Set<Halfspace> | undefined> {
    const n = this.names.length;
    let doubtful = this.halfspaces.filter((half) => !tight.has(half) && !this.stated.has(half));
    for (;;) {
      // Each doubtful row gets a slack from 0 to 1, and their sum is maximised.
      const rows = this.rows(tight);
      for (const [at, half] of doubtful.entries()) {
        const { columns, values, ...limits } = sparseRow(half.normal, half.limit, Infinity);
        const row = { columns: [...Array.from(columns), n + at], values: [...Array.from(values), -1], ...limits };
        rows[this.halfspaces.indexOf(half)] = row;
      }
      const byColumn = (free: number, slack: number): number[] => [
        ...this.names.map(() => free),
        ...doubtful.map(() => slack),
      ];
      const program = { cost: byColumn(0, -1), lower: byColumn(-Infinity, 0), upper: byColumn(Infinity, 1), rows };
      const answer = await solveVerified(this.solver, program);
      if (answer.status !== "optimal") return undefined;
      const left = doubtful.filter((_, at) => answer.x[n + at]! < ZERO);
      if (left.length === doubtful.length || left.length === 0) return new Set([...this.stated, ...tight, ...left]);
      doubtful = left;
    }
  }

  /**
   * The largest d for which `cost` is a sum of the face's normals with weights of d or more, plus any of the
   * equalities'. Above 0, the face is exactly the cost's optimum. `undefined` outside the cone.
   */
  async depth(
    cost: readonly number[],
    face: readonly Halfspace[],
    equalities: readonly Halfspace[],
  ): Promise<number | undefined> {
    const length = Math.hypot(...cost);
    if (length === 0) return undefined;
    // The columns are d, each weight's excess over d, and the equalities' weights.
    const all = [...face, ...equalities];
    const rows = cost.map((value, j) => {
      const floor = face.reduce((sum, { normal }) => sum + normal[j]!, 0);
      return sparseRow([floor, ...all.map(({ normal }) => normal[j]!)], value / length, value / length);
    });
    const answer = await solveVerified(this.solver, {
      cost: [-1, ...all.map(() => 0)],
      lower: [0, ...face.map(() => 0), ...equalities.map(() => -Infinity)],
      upper: [1, ...all.map(() => Infinity)],
      rows,
    });
    return answer.status === "optimal" ? answer.x[0] : undefined;
  }
}

/** By elimination with the largest pivot of each row. */
export function rankOf(halfspaces: Iterable<Halfspace>): number {
  const pivots: { readonly column: number; readonly row: readonly number[] }[] = [];
  for (const { normal } of halfspaces) {
    const rest = [...normal];
    for (const { column, row } of pivots) {
      const factor = rest[column]! / row[column]!;
      for (let j = 0; factor !== 0 && j < rest.length; j++) rest[j]! -= factor * row[j]!;
    }
    const column = rest.reduce((best, value, j) => (Math.abs(value) > Math.abs(rest[best]!) ? j : best), 0);
    if (Math.abs(rest[column]!) > 1e-9) pivots.push({ column, row: rest });
  }
  return pivots.length;
}

/** `lower <= sum of values[i] * x[columns[i]] <= upper`. A column appears at most once. */
export interface Row {
  readonly columns: ArrayLike<number>;
  readonly values: ArrayLike<number>;
  readonly lower: number;
  readonly upper: number;
}

/** Minimise `cost · x` within `lower` and `upper`, subject to `rows`. An absent limit is an infinity. */
export interface Program {
  readonly cost: ArrayLike<number>;
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
  readonly rows: readonly Row[];
  /** The columns that must be whole numbers. */
  readonly integers?: readonly number[];
}

/**
 * One weight for each row: positive on a row's lower limit, negative on its upper limit. The weighted sum of the rows
 * holds at every feasible point. As duals it proves the optimum; as a ray it holds nowhere within the columns' bounds.
 */
export type Multipliers = ArrayLike<number>;

/** A direction, by the columns that change along it. */
export type Edge = Pick<Row, "columns" | "values">;

/** Why a solver stopped. Whether it has a point is a separate fact only for "stopped". */
export type Solution =
  | { readonly status: "optimal"; readonly x: ArrayLike<number>; readonly duals?: Multipliers }
  | { readonly status: "infeasible"; readonly ray?: Multipliers }
  | { readonly status: "unbounded" }
  | {
      /** By the time limit or the signal. */
      readonly status: "stopped";
      /** The best feasible point so far. */
      readonly x?: ArrayLike<number>;
      /** A proved lower bound on the objective. */
      readonly bound?: number;
    };

/** Limits on the columns. */
export interface Limits {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

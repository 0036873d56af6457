import type { Clock, SparseVector } from "@quantile-io/core/internal";

/** A value for each variable that is not 0, in order of the variables. In a record, NaN is a value that was not observed. */
export type Decision = SparseVector;

export interface Question<Case> {
  readonly at: Case;
  /** For each variable, to be minimised. Questions may share one array, so it must not be changed. */
  readonly cost: Float64Array;
}

export type Answer =
  | { readonly status: "optimal"; readonly decision: Decision }
  /** `ray` is a direction along which the cost falls without end, where one is known. */
  | { readonly status: "unbounded"; readonly ray?: SparseVector }
  | { readonly status: "infeasible" | "stopped" };

/** All that the learner knows of a problem. A shortest-path function is enough to make one. */
export interface Forward<Case> {
  /** The number of variables. */
  readonly size: number;
  /** One answer for each question, in order. Those that the clock left no time for are "stopped". */
  solve(asked: readonly Question<Case>[], clock: Clock): Promise<Answer[]>;
}

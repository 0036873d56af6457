import type { Clock, SparseVector } from "@quantile-io/core/internal";

/** A value for each variable that is not 0, in order of the variables. In a record, NaN is a value that was not observed. */
export type Decision = SparseVector;

/** A change to a decision, in order of the variables. A ray is a direction in which no limit is ever met. */
export interface Step extends SparseVector {
  readonly isRay?: boolean;
}

export interface Question<Case> {
  readonly at: Case;
  /** For each variable, to be minimised. Questions may share one array, so it must not be changed. */
  readonly cost: Float64Array;
  /** The cheapest decision that is known, from which a search may start. */
  readonly known?: Decision | undefined;
}

export type Answer =
  | { readonly status: "optimal"; readonly decision: Decision }
  /** `ray` is a direction along which the cost falls without end, where one is known. */
  | { readonly status: "unbounded"; readonly ray?: SparseVector }
  | { readonly status: "infeasible" | "stopped" };

export interface NoisyRecord<Case> {
  readonly at: Case;
  readonly record: Decision;
  /** The standard deviation of each variable's recorded value. */
  readonly errors: Float64Array;
}

export interface Rounded {
  readonly decision: Decision;
  /** False for a point that no cost has as its only optimum. */
  readonly isVertex: boolean;
}

/** Where solving is dear and decisions are whole numbers, these find most alternatives without a solve. */
export interface LocalSearch<Case> {
  /** The cheapest few of the moves that are feasible. */
  moves(at: Case, decision: Decision, cost: Float64Array, count: number): Step[];
  /** Whether a decision that was made in another case is feasible in this one. */
  allows(at: Case, decision: Decision): boolean;
}

/**
 * All that the learner knows of a problem. A shortest-path function is enough to make one, since only `size` and `solve`
 * are needed. Rows with the same limits should share one `Case`, so that they share what is found.
 */
export interface Forward<Case> {
  /** The number of variables. */
  readonly size: number;
  /** Each variable's typical size. Default 1. */
  readonly sizes?: Float64Array;
  /** One answer for each question, in order. Those that the clock left no time for are "stopped". */
  solve(asked: readonly Question<Case>[], clock: Clock): Promise<Answer[]>;
  /** A feasible decision near each record, or `undefined`. Without it, records are taken to be feasible and exact. */
  near?(asked: readonly NoisyRecord<Case>[], clock: Clock): Promise<(Rounded | undefined)[]>;
  /** The steps from each decision to those next to it. Without it, the optima of perturbed costs stand in. */
  neighbours?(
    asked: readonly { at: Case; decision: Decision; cost?: Float64Array | undefined }[],
    clock: Clock,
  ): Promise<Step[][]>;
  /** Whether a decision's neighbours are all the others, as in a choice among options. */
  readonly listsAll?: boolean;
  /** Whether a solve is a search of its own, as with integers, so that few should be asked for. */
  readonly isDear?: boolean;
  readonly localSearch?: LocalSearch<Case> | undefined;
  /** A cost under which a record is nearly optimal. */
  favouring?(record: NoisyRecord<Case>): Float64Array;
  /** The case with only the decisions that agree with each record where it was observed. It serves records with gaps. */
  agreeing?(asked: readonly NoisyRecord<Case>[], clock: Clock): Promise<(Case | undefined)[]>;
}

import type { Attributes, ByName, Loss, Quality, StopReason } from "@quantile-io/core";

/** Each variable's amount in a decision. One that is left out, or `undefined`, is 0. */
export type Amounts = Readonly<Record<string, number | undefined>>;

/**
 * Finds the best decision in one case. `cost` has an entry for each variable. `signal` aborts once the answer
 * is no longer wanted.
 */
export type Solve<Case> = (
  cost: ByName,
  situation: Case,
  options: { readonly signal: AbortSignal },
) => Amounts | PromiseLike<Amounts>;

/** A decision that somebody made. */
export interface CaseObservation<Case> {
  /** Whatever the solver needs besides a cost. It is passed on as it is. */
  readonly case: Case;
  readonly decision: Amounts;
  /** The attributes whose amounts differ from case to case. Every observation must name the same ones. */
  readonly attributes?: Attributes;
  /** How many decisions it stands for. Default 1. */
  readonly weight?: number;
}

export interface FitWeightsOptions {
  /** The attributes whose amounts are the same in every case, such as `{ km: { "a>b": 3.2 } }`. */
  readonly attributeTable?: Attributes;
  /** Default: every variable that a decision or an attribute names. */
  readonly variables?: readonly string[];
  /** With "all", each variable also has a cost of its own. Default "none", unless there are no attributes. */
  readonly constants?: "all" | "none";
  /** What the solver does with the cost. Default "minimize". */
  readonly sense?: "minimize" | "maximize";
  /** Keeps every weight at 0 or more, and shows the solver no cost below 0, as Dijkstra's method needs. */
  readonly nonnegative?: boolean;
  /** The weight in whose size the others are given. Default: the one whose sign is best settled. */
  readonly per?: string;
  /** Default "auto": the simplest that predicts held-out cases about as well as any. */
  readonly loss?: Loss | "auto";
  /** In seconds. Default 300. */
  readonly timeLimit?: number;
  readonly seed?: number;
  /** Aborting ends the fit with the best weights so far. */
  readonly signal?: AbortSignal;
}

/** One weight as a multiple of the size of another. An end is `null` where the observations set none, or it is not known. */
export interface WeightRange {
  readonly lowest: number | null;
  readonly fitted: number;
  readonly highest: number | null;
}

/** What `fitWeights` found. */
export interface WeightsFit {
  readonly quality: Quality;
  /** The name of the weight that has the size 1. */
  readonly per: string;
  /** By attribute, and then by variable for any constants. */
  readonly weights: ByName;
  /** By the same names. Each is meant to hold the true weight 19 times in 20. */
  readonly ranges: Readonly<Record<string, WeightRange>>;
  /** Each variable's cost, to give to the solver. Absent where observations have attributes of their own. */
  readonly cost?: ByName;
  readonly loss: Loss;
  readonly stopped?: StopReason;
  /** What the caller should know about this run, as sentences. */
  readonly warnings: readonly string[];
}

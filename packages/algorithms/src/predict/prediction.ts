import type { ByName } from "@quantile-io/core";
import type { SolveResult } from "@quantile-io/geometry";

/** How the decisions of sampled costs lie around a prediction. */
export interface Spread {
  /** The share of samples that give the same decision. */
  readonly agreement: number;
  /** The share of samples that have no optimum under these limits. */
  readonly unbounded: number;
  /** Each variable's range, over the prediction and the samples that have an optimum. */
  readonly lowest: ByName;
  readonly highest: ByName;
}

/** With a curved cost: by variable, the ends between which 90% of recorded values lie. */
export interface Interval {
  readonly low: ByName;
  readonly high: ByName;
}

/** What a fit with clusters or with the logit loss adds to a decision. */
export interface Chances {
  /** The position of the cluster to which the row's person belongs, where the fit knows that. */
  readonly cluster?: number;
  /** Otherwise each cluster's decision, in the fit's order; `null` where it has none. The prediction is the likeliest. */
  readonly clusters?: readonly { readonly share: number; readonly decision: ByName | null }[];
  /** The chance of this decision: by the logit model among the alternatives found, or by the clusters' shares. */
  readonly chance?: number;
  /** With the logit loss: the chance that each 0-or-1 variable is 1, among the decisions found. */
  readonly chances?: ByName;
  /** With the logit loss: the likeliest other decisions. */
  readonly alternatives?: readonly { readonly chance: number; readonly decision: ByName }[];
}

/** What `solve` gives with the fitted cost as the objective. With `samples`, an optimum has a spread. */
export type Prediction =
  | (Extract<SolveResult, { status: "optimal" }> & { readonly spread?: Spread; readonly interval?: Interval } & Chances)
  | Exclude<SolveResult, { status: "optimal" }>;

export const MOST_ALTERNATIVES = 20;

export const roundedChance = (chance: number): number => Number(chance.toPrecision(6));

import type { Attributes, Conditions, FoundFit, LearnedCost, Model } from "@quantile-io/core";
import type { ConeSource } from "@quantile-io/geometry";
import type { Solver } from "@quantile-io/solver";
import type { Prediction } from "./prediction.js";

export interface PredictOptions {
  readonly solver: Solver;
  /**
   * A changed model, in place of the fit's. Its objective and its sense are ignored. It may have new variables where the
   * cost is made of attributes alone.
   */
  readonly model?: Model;
  /** The fixed attributes of new variables, and new amounts for any others. */
  readonly attributeTable?: Attributes;
  /** How many more costs to draw from those that the data leaves open, to see how far their decisions differ. Default 0. */
  readonly samples?: number;
  /** For the samples. Default 0. */
  readonly seed?: number;
  /** Treats integer variables as continuous. Those of the fit's own model are so already if they were in the fit. */
  readonly relax?: boolean;
  /** Aborting marks the rows that are left as "stopped". */
  readonly signal?: AbortSignal;
}

/**
 * What a prediction reads of a fit. A model with its `tight` limits is enough, and a central cost of that face is then
 * used. Of a `FoundFit` it also reads the cost and its terms, the clusters, and the rows' conditions.
 */
export type Predictable = ConeSource &
  Partial<
    Pick<
      FoundFit,
      | keyof LearnedCost
      | "cost"
      | "terms"
      | "clusters"
      | "clusterBy"
      | "integer"
      | "dimension"
      | "learner"
      | "curved"
      | "entropy"
      | "learnedLimits"
      | "tastes"
      | "curves"
      | "personColumn"
    >
  >;

/** `predictEach` with its fit and samples settled. `onProgress` gets the share of the rows that is done. */
export type PredictRows = (
  conditions: readonly Conditions[],
  options?: Pick<PredictOptions, "signal"> & { readonly onProgress?: (done: number) => void },
) => Promise<Prediction[]>;

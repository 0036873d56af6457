import type { CurvedCost } from "./curved.js";
import type { ByName, Side } from "./model.js";
import type { Quality } from "./quality.js";

/** The values that each setting of the learner may take. The first is the default. */
export const learnerChoices = {
  loss: ["auto", "quantile", "logit", "margin"],
  constants: ["all", "none"],
} as const;

export type Loss = Exclude<(typeof learnerChoices.loss)[number], "auto">;

/** By attribute, each variable's amount of it. A variable that is absent has 0. */
export type Attributes = Readonly<Record<string, ByName>>;

/**
 * What a cost that varies is made of. In a row, a variable's cost is its constant, plus each attribute's weight times
 * the variable's amount, plus each of the variable's slopes times the row's feature.
 *
 * Where one list holds all of these, as cost limits do, a constant has its variable's name, a weight its attribute's,
 * and a slope is `VARIABLE.feature`.
 */
export interface CostTerms {
  /** The attributes whose amounts each row gives. */
  readonly attributes: readonly string[];
  /** The attributes whose amounts are the same in every row. */
  readonly attributeTable?: Attributes;
  readonly features: readonly string[];
  /** Whether each variable also has a cost of its own. */
  readonly constants: (typeof learnerChoices.constants)[number];
}

/** What the learner adds to a cost. All of it is in the model's own sense and on the scale of `cost`. */
export interface LearnedCost {
  /** By attribute. */
  readonly weights?: ByName;
  /** By feature, then by variable. */
  readonly slopes?: Readonly<Record<string, ByName>>;
  /** By variable, where the cost varies. Otherwise these are `cost`. */
  readonly constants?: ByName;
  /**
   * Inequalities over the names that `CostTerms` describes: each one's sum of coefficient times weight is 0 or more.
   * All weights that explain the same rows meet them. Absent with the logit and margin losses.
   */
  readonly cone?: readonly ByName[];
  /**
   * Present where some rows are not explained, so that others may be explained only by chance. The cone then keeps just
   * the inequalities that nearly all likely weights meet.
   */
  readonly coneKind?: "likely";
  /** Sets of weights that can change together without changing any decision. */
  readonly confounded?: readonly (readonly string[])[];
  /** With the logit loss: costs times this are in units of the log of the odds. */
  readonly logitScale?: number;
  /** With the logit loss, by the same names. */
  readonly standardErrors?: ByName;
  /** With the logit loss, between the attributes' weights, and between all weights where there are few. */
  readonly covariance?: Readonly<Record<string, ByName>>;
  /** Where a ridge shrank the weights: the maximum-likelihood estimate, which the standard errors are those of. */
  readonly unshrunk?: ByName;
  /** Where the likelihood has no maximum: how far the weights move on as the ridge that holds them is let go. */
  readonly runaway?: ByName;
}

/** How the learner went about a fit. */
export interface LearnerRecord {
  readonly loss: Loss;
  /** Under `loss: "auto"`, why this one, as a sentence. */
  readonly reason?: string;
  /** With the logit loss: the weight of its penalty on the squares of the standardised weights. */
  readonly ridge?: number;
  /** With the logit loss: the least likelihood of a row, which allows for outliers. */
  readonly floor?: number;
  /** How each variable's error grows: its standard deviation is `constant + proportional × |value|`. */
  readonly constantNoise: ByName;
  readonly proportionalNoise: ByName;
}

/** One of several decision makers. */
export interface Cluster extends LearnedCost {
  /** Of the rows that belong to any cluster, or with `clusterBy` of the people. */
  readonly share: number;
  /** As the fit's fields of these names. */
  readonly cost: ByName;
  readonly decision: ByName | null;
  readonly tight: readonly Side[];
  readonly quality?: Quality;
  /** With `shape: "curved"`. Its positions count only this cluster's rows. */
  readonly curved?: CurvedCost;
}

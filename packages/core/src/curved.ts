import type { ByName, Range, Side } from "./model.js";

/** The values that a fit's `shape` may take. The first is the default. */
export const shapeChoices = ["auto", "linear", "curved"] as const;

/** A range for each name. An end that the rows leave open is `null`. */
export type Ranges = Readonly<Record<string, Range>>;

/**
 * A cost that rises with each further unit. A variable's marginal cost at the amount x is `cost + curvature × x`. In a
 * maximising model it is a gain that falls, `cost − curvature × x`.
 */
export interface CurvedCost {
  /** Of the first unit, in the average row. */
  readonly cost: ByName;
  /** Above 0. */
  readonly curvature: ByName;
  /** Where the cost varies by row, its parts, as in a linear fit. They give the cost of the first unit. */
  readonly weights?: ByName;
  readonly slopes?: Readonly<Record<string, ByName>>;
  readonly constants?: ByName;
  /**
   * The attribute whose weight is 1 or −1, so that costs are in its unit. Without it the scale is that of the cost limits'
   * right sides, or else the typical curvature is 1.
   */
  readonly measuredIn?: string;
  /** The optimum in the average row, under the model's own limits; `null` where they allow none. */
  readonly decision: ByName | null;
  /** The limits that bind most often in the recorded rows. */
  readonly prices: readonly LimitPrice[];
  /** Each holds 95% of the costs that the rows leave possible. Absent where the model is too large, or time ran out. */
  readonly ranges?: {
    readonly cost: Ranges;
    readonly curvature: Ranges;
    /** Of each variable's amount with no limits, where its marginal cost is 0. */
    readonly ideal: Ranges;
    /** By the names that `CostTerms` describes, where the cost varies by row. */
    readonly weights: Ranges;
  };
  /** With `ranges`: the variables that never leave a bound, whose costs are known on one side only. */
  readonly resting?: readonly string[];
  /** The positions, among the observations, of the rows that were set aside, the farthest first. */
  readonly outliers: readonly number[];
  /** The optima of a sample of the rows, each with its position among the observations. */
  readonly examples: readonly { readonly row: number; readonly decision: ByName }[];
  /** The size of each variable's usual changes, in which its errors are measured. */
  readonly sizes: ByName;
  /** By observed variable: how far below and above its prediction 90% of held-out records lay. */
  readonly errors: { readonly below: ByName; readonly above: ByName };
  /** Some of the other costs that the rows leave possible, for intervals. */
  readonly draws?: readonly CurvedDraw[];
  /** Under `shape: "auto"`: the error on held-out rows, as a share of the linear fit's. */
  readonly errorShare?: number;
  /** Whether the fit's own `cost` is the best linear one. Otherwise it is this cost's margin at `decision`. */
  readonly besideLinear: boolean;
}

export interface CurvedDraw {
  /** In the order of `allWeights`. */
  readonly weights: readonly number[];
  /** In the order of the model's variables. */
  readonly curvatures: readonly number[];
  /** By name, the learned limits that bind. */
  readonly limits: ByName;
}

/** What a limit is worth. */
export interface LimitPrice extends Omit<Side, "side"> {
  readonly side: Side["side"] | "both";
  /** Of the rows, those in which it binds. */
  readonly share: number;
  /** In the median of those rows: the cost saved, or the gain won, by raising the limit by one unit. */
  readonly worth: number;
  readonly range?: Range;
}

/** A limit that was estimated. The fit's `model` holds its value. */
export interface LearnedLimit {
  /** `null` where it never binds. An upper limit is then at least `lowest`, and a lower one at most `highest`. */
  readonly value: number | null;
  /** The ends of a 95% range. `null` where an end is open, or was not measured. */
  readonly lowest: number | null;
  readonly highest: number | null;
  /** The limits that have this value, each with what the model stated before. */
  readonly sides: readonly (Side & { readonly stated: number | null })[];
}

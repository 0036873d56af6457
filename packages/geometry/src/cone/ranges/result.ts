import type { StopReason } from "@quantile-io/core";
import type { Ends } from "@quantile-io/core/internal";

/** One cost or weight, as a multiple of the size of another. */
export interface CostRange {
  /** `null` where there is no limit. */
  readonly lowest: number | null;
  readonly highest: number | null;
  /** The fit's own value; `null` where the other's is 0. */
  readonly fitted: number | null;
  /** The same with only the digits that the range settles, and at least one. */
  readonly rounded: number | null;
  /** With the logit loss: of this weight alone, on the same scale. */
  readonly standardError?: number;
}

/** One weight less another. */
export interface CostDifference extends CostRange {
  readonly from: string;
}

/** What the data settles about a fit's costs or weights. They are in the model's own sense. */
export interface CostRanges {
  readonly per: string;
  /** Over the cone of costs that explain the same rows; 95% confidence intervals; or not known, and so all `null`. */
  readonly basis: "cone" | "standard-errors" | "none";
  /**
   * What the ends mean, unless `basis` is "none". An exact range holds all weights that explain the same rows. A likely
   * range also holds those that explain nearly as many, and a confidence interval comes from standard errors. Both of
   * those are meant to hold the true weight 95% of the time.
   */
  readonly kind?: "exact" | "likely" | "confidence";
  /** A name that the run did not reach is absent. */
  readonly ranges: Readonly<Record<string, CostRange>>;
  /** For constants and slopes that all shift together, as those of a choice do: each one less the first of its set. */
  readonly differences: Readonly<Record<string, CostDifference>>;
  /** Between variables' costs: orders that hold throughout the cone, without those that follow from others. */
  readonly rankings: readonly { readonly higher: string; readonly lower: string }[];
  /** The equalities, of whose coefficients any multiple can be added to the costs without changing a decision. */
  readonly equalities: readonly string[];
  /** Sentences: what attributes are worth in each other, and what the data leaves open. */
  readonly notes: readonly string[];
  readonly stopped?: StopReason;
}

export function costRange(fitted: number, ends: Ends): CostRange {
  // Each end may come from a program of its own, so rounding error can cross those of a single value.
  const [lowest, highest] = [Math.min(...ends), Math.max(...ends)];
  const finite = (value: number): number | null => (Number.isFinite(value) ? Number(value.toPrecision(10)) || 0 : null);
  const magnitude = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
  // The last digit kept is the first that the range's width can change.
  const digits = Math.min(4, Math.max(1, 1 + magnitude(fitted) - magnitude(highest - lowest) || 1));
  const rounded = [digits, digits + 1, digits + 2]
    .map((kept) => Number(fitted.toPrecision(kept)))
    .find((value) => value >= lowest && value <= highest);
  return {
    lowest: finite(lowest),
    highest: finite(highest),
    fitted: finite(fitted),
    rounded: finite(rounded ?? Number(fitted.toPrecision(4))),
  };
}

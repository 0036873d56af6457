// How much less old rows count. A rule only multiplies the rows' counts, so it serves every estimator.
import { fadingOf } from "@quantile-io/core/internal";
import type { Candidate } from "./compare.js";
import type { Fold } from "./folds.js";

export type RecencyRule =
  | { readonly kind: "none" }
  /** A row of this age counts half. */
  | { readonly kind: "half-life"; readonly halfLife: number }
  /** Rows before this time do not count. */
  | { readonly kind: "change"; readonly since: number };

/** Ages are measured from the latest row that counts. A change that comes after every such row leaves them as they are. */
export function countsUnder(rule: RecencyRule, counts: Float64Array, times: Float64Array): Float64Array {
  if (rule.kind === "none") return counts;
  const latest = times.reduce((most, time, k) => (counts[k]! > 0 && time > most ? time : most), -Infinity);
  if (rule.kind === "change")
    return latest < rule.since ? counts : counts.map((count, k) => (times[k]! < rule.since ? 0 : count));
  return counts.map((count, k) => count && count * fadingOf(latest - times[k]!, rule.halfLife));
}

/** The fold itself where the rule changes nothing. */
export function foldUnder(rule: RecencyRule, fold: Fold, times: Float64Array): Fold {
  const counts = countsUnder(rule, fold.counts, times);
  return counts === fold.counts ? fold : { ...fold, counts };
}

/** An estimator that applies a rule to every fold before it fits. */
export function underRule<Forecast>(
  rule: RecencyRule,
  estimator: Candidate<Forecast>,
  times: Float64Array,
): Candidate<Forecast> & { readonly rule: RecencyRule } {
  return { name: rule.kind, rule, forecast: (fold, clock) => estimator.forecast(foldUnder(rule, fold, times), clock) };
}

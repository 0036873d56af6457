import { checkArgument } from "./call-checks.js";
import type { LearnedCost } from "./learned.js";
import type { ByName } from "./model.js";

/**
 * All that was learned of a fit's or a cluster's cost, in one list by the names that `CostTerms` describes: the
 * attributes' weights, then the constants, then the slopes. Where the cost does not vary, it is `cost`.
 */
export function allWeights(fit: LearnedCost & { readonly cost: ByName }): ByName {
  checkArgument("allWeights", "fit", fit, "an object");
  const { cost, weights, constants, slopes } = fit;
  if (!weights && !constants && !slopes) return cost;
  return { ...weights, ...constants, ...Object.fromEntries(namedSlopes(slopes)) };
}

/** Each slope under its name in one list, `VARIABLE.feature`. */
export function namedSlopes(slopes: LearnedCost["slopes"]): (readonly [string, number])[] {
  return Object.entries(slopes ?? {}).flatMap(([feature, byVariable]) =>
    Object.entries(byVariable).map(([variable, slope]) => [`${variable}.${feature}`, slope] as const),
  );
}

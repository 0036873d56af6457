import type { Constraint } from "@quantile-io/core";
import type { WeightLimit } from "@quantile-io/learner/internal";

/** Cost limits over the positions of these weights, for the weights times `sign`. Any other name is left out. */
export function weightRows(costLimits: readonly Constraint[], names: readonly string[], sign = 1): WeightLimit[] {
  const columnOf = new Map(names.map((name, j) => [name, j]));
  return costLimits.map(({ coefficients, lower, upper }) => {
    const known = Object.entries(coefficients).filter(([name]) => columnOf.has(name));
    const columns = Int32Array.from(known, ([name]) => columnOf.get(name)!);
    const values = Float64Array.from(known, ([, value]) => sign * value);
    return { coefficients: { columns, values }, lower: lower ?? -Infinity, upper: upper ?? Infinity };
  });
}

import type { ByName, Norm } from "@quantile-io/core";
import { distanceBetween, dualNorm } from "../linear/norms.js";
import { tolerances } from "../linear/tolerances.js";
import { allowedMultiple, type CostOptions, costFactors, framedLimits } from "./cost-limits.js";

/**
 * A cost of the frame by name, in the model's own sense and units. It has length 1 in `norm`, unless a limit with a
 * nonzero right side forbids that; then it has the nearest length that the limits allow.
 */
export function reportedCost(cost: Float64Array, options: CostOptions, norm: Norm): ByName {
  const factors = costFactors(options);
  const noise = (tolerances.noise / 10) * dualNorm(cost.subarray(0, factors.length), "1");
  const values = factors.map((factor, j) => (Math.abs(cost[j]!) > noise ? cost[j]! / factor : 0));
  const length = distanceBetween(values, new Float64Array(values.length), norm);
  const { multiple } = allowedMultiple(
    framedLimits(options),
    factors.map((_, j) => cost[j]! / length),
  );
  // Thirteen digits drop the rounding error, so that a cost that is limited to 2.5 prints as 2.5.
  const rounded = (value: number): number => Number(((value * multiple) / length).toPrecision(13)) || 0;
  return Object.fromEntries(options.frame.names.map((name, j) => [name, rounded(values[j]!)]));
}

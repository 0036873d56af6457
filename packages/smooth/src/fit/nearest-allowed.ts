import { dot } from "@quantile-io/core/internal";
import { Quadratic } from "../path/objective.js";
import { QuadraticSolver } from "../path/optimum.js";
import type { WeightLimit } from "./table.js";

/** The weights that meet the limits and are nearest to the given ones, each measured in its unit. */
export function nearestAllowed(
  weights: Float64Array,
  limits: readonly WeightLimit[],
  units: Float64Array,
): Float64Array {
  const values = limits.map(({ coefficients }) => dot(coefficients, weights));
  if (limits.every(({ lower, upper }, i) => lower <= values[i]! && values[i]! <= upper)) return weights;
  const room = (side: "lower" | "upper", free: number): Float64Array =>
    Float64Array.from([...weights.map(() => free), ...limits.map((limit, i) => limit[side] - values[i]!)]);
  const matrix = limits.map(({ coefficients }) => coefficients);
  const region = { matrix, lower: room("lower", -Infinity), upper: room("upper", Infinity) };
  const distance = new Quadratic(
    new Float64Array(weights.length),
    units.map((unit) => unit ** -2),
  );
  const { x } = new QuadraticSolver([region], units).solve(region, distance);
  const nearest = weights.map((weight, at) => weight + x[at]!);
  // A limit on one weight, such as a sign, must not be missed by rounding.
  for (const {
    coefficients: { columns, values: own },
    lower,
    upper,
  } of limits) {
    if (columns.length !== 1 || own[0] === 0) continue;
    nearest[columns[0]!] = Math.min(Math.max(nearest[columns[0]!]! * own[0]!, lower), upper) / own[0]!;
  }
  return nearest;
}

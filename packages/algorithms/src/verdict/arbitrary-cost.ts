import { normal, type Random } from "@quantile-io/core/internal";
import type { Instance } from "@quantile-io/geometry/internal";

/**
 * A random sum of the limits' normals, with each variable counted in its reach. Every such cost has an optimum, and every
 * cost that has one is such a sum. Either the bounds or the constraints may weigh most, however many there are of each.
 * The instance counts in `units`, and the cost is in the user's.
 */
export function arbitraryCost(
  { matrix, rowLower, rowUpper, lower, upper }: Instance,
  userReach: Float64Array,
  units: Float64Array,
  random: Random,
): Float64Array {
  const reach = userReach.map((value, j) => value / units[j]!);
  const weightOf = (least: number, most: number): number => {
    const weight = normal(random);
    if (least === -Infinity) return most === Infinity ? 0 : -Math.abs(weight);
    return most === Infinity ? Math.abs(weight) : weight;
  };
  const lengthOf = (vector: Float64Array): number => Math.sqrt(vector.reduce((sum, value) => sum + value ** 2, 0)) || 1;
  const fromBounds = lower.map((least, j) => weightOf(least, upper[j]!));
  const fromRows = new Float64Array(lower.length);
  matrix.forEach(({ columns, values }, i) => {
    const terms = values.map((value, t) => value * reach[columns[t]!]!);
    // Cubing lets a few rows stand out, where equal weights would always add up to their mean.
    const weight = weightOf(rowLower[i]!, rowUpper[i]!) ** 3 / lengthOf(terms);
    for (let t = 0; t < terms.length; t++) fromRows[columns[t]!]! += weight * terms[t]!;
  });
  const balance = (Math.exp(normal(random)) * lengthOf(fromBounds)) / lengthOf(fromRows);
  return fromBounds.map((value, j) => (value + balance * fromRows[j]!) / userReach[j]!);
}

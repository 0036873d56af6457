import { median, medianPoint } from "./order-statistics.js";

/** Sums of weights that differ by less than this share are equal. */
const ROUNDING = 1e-12;

/** The median that the values would have if each were repeated by its weight. NaN counts for nothing. */
export function weightedMedian(values: ArrayLike<number>, weights: ArrayLike<number> | undefined): number {
  if (!weights) return median(values);
  const order = Array.from(values, (_, k) => k).filter((k) => weights[k]! > 0 && !Number.isNaN(values[k]));
  order.sort((a, b) => values[a]! - values[b]!);
  const half = order.reduce((sum, k) => sum + weights[k]!, 0) / 2;
  let below = 0;
  for (const [at, k] of order.entries()) {
    below += weights[k]!;
    if (below > half * (1 + ROUNDING)) return values[k]!;
    if (below >= half * (1 - ROUNDING)) return (values[k]! + values[order[at + 1]!]!) / 2;
  }
  return Number.NaN;
}

/** The weighted median of each coordinate over the chosen points, which are stored one after another. */
export function weightedMedianPoint(
  points: Float64Array,
  width: number,
  weights: ArrayLike<number> | undefined,
  chosen?: readonly number[],
): Float64Array {
  if (!weights) return medianPoint(points, width, chosen);
  const rows = (chosen ?? Array.from(weights, (_, k) => k)).filter((k) => weights[k]! > 0);
  const own = rows.map((k) => weights[k]!);
  return Float64Array.from({ length: width }, (_, j) =>
    weightedMedian(
      rows.map((k) => points[k * width + j]!),
      own,
    ),
  );
}

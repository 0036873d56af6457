import { addScaled, dot, type SparseVector } from "@quantile-io/core/internal";

/** `lower ≤ coefficients · weights ≤ upper`, where an end may be infinite. */
export interface WeightLimit {
  readonly coefficients: SparseVector;
  readonly lower: number;
  readonly upper: number;
}

const SWEEPS = { reflecting: 20, all: 200 };
const BREACH = 1e-6;

/**
 * Brings weights that were drawn at random within their limits. They are reflected in each limit that they break, which
 * keeps them spread over what is allowed, and projected if that does not settle. `sizes` holds the size of what each
 * weight multiplies. `undefined` where some limit is still broken.
 */
export function withinLimits(
  drawn: Float64Array,
  sizes: Float64Array,
  limits: readonly WeightLimit[],
): Float64Array | undefined {
  const weights = drawn.slice();
  const typical = Math.sqrt(weights.reduce((sum, weight, j) => sum + (weight * sizes[j]!) ** 2, 0) / weights.length);
  const steps = limits.map(({ coefficients: { columns, values } }) => {
    const direction = { columns, values: values.map((value, t) => value / sizes[columns[t]!]! ** 2) };
    return { direction, square: values.reduce((sum, value, t) => sum + value * direction.values[t]!, 0) };
  });
  for (let sweep = 0; sweep < SWEEPS.all; sweep++) {
    let isWithin = true;
    for (const [i, { coefficients, lower, upper }] of limits.entries()) {
      const [level, { direction, square }] = [dot(coefficients, weights), steps[i]!];
      const shortfall = Math.min(upper, Math.max(lower, level)) - level;
      if (square === 0 || Math.abs(shortfall) <= BREACH * typical * Math.sqrt(square)) continue;
      isWithin = false;
      const reflects = sweep < SWEEPS.reflecting && Math.abs(shortfall) <= upper - lower;
      addScaled(weights, direction, ((reflects ? 2 : 1) * shortfall) / square);
    }
    if (isWithin) return weights;
  }
  return undefined;
}

import { addDense, dot } from "@quantile-io/core/internal";
import type { WeightLimits } from "../task.js";

/** Weights end this many times as far inside as they must go, so that rounding cannot undo it. */
const OVERSHOOT = 1.01;
/** A weight with the wrong sign becomes this share of its size, with the right one. */
const REFLECTED = 0.01;

/** Limits for so many weights, which only keep those at some positions from being negative. */
export function signLimits(size: number, nonnegative: readonly number[] = []): WeightLimits {
  const inside = new Float64Array(size);
  for (const j of nonnegative) inside[j] = 1;
  return {
    scales: new Float64Array(size).fill(1),
    inequalities: nonnegative.map((j) => ({ columns: Int32Array.of(j), values: Float64Array.of(1) })),
    equalities: [],
    inside,
    isLimited: nonnegative.length > 0,
  };
}

/** The weights with their signs mended, and then moved towards the limits' inside just until they meet every inequality. */
export function allowed({ inequalities, equalities, inside }: WeightLimits, weights: Float64Array): Float64Array {
  const moved = weights.slice();
  for (const inequality of equalities.length === 0 ? inequalities : []) {
    if (inequality.columns.length === 1 && dot(inequality, moved) < 0) moved[inequality.columns[0]!]! *= -REFLECTED;
  }
  const needed = inequalities.reduce(
    (most, inequality) => Math.max(most, -dot(inequality, moved) / dot(inequality, inside)),
    0,
  );
  addDense(moved, inside, OVERSHOOT * needed);
  return moved;
}

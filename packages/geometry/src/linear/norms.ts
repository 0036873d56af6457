import type { Norm } from "@quantile-io/core";

/** The distance between two points. A coordinate that is NaN in either was not observed, and adds nothing. */
export function distanceBetween(from: Float64Array, to: Float64Array, norm: Norm): number {
  let total = 0;
  if (norm === "inf") {
    for (let j = 0; j < from.length; j++) {
      const gap = Math.abs(from[j]! - to[j]!);
      if (gap > total) total = gap;
    }
    return total;
  }
  const squared = norm === "2";
  for (let j = 0; j < from.length; j++) {
    const gap = Math.abs(from[j]! - to[j]!);
    if (gap > 0) total += squared ? gap * gap : gap;
  }
  return squared ? Math.sqrt(total) : total;
}

/** The most that `values · x` can change when x moves by 1 in the given norm. */
export function dualNorm(values: ArrayLike<number>, norm: Norm): number {
  let total = 0;
  for (let j = 0; j < values.length; j++) {
    const size = Math.abs(values[j]!);
    total = norm === "1" ? Math.max(total, size) : total + (norm === "2" ? size * size : size);
  }
  return norm === "2" ? Math.sqrt(total) : total;
}

/** The Euclidean length without overflow, as `Math.hypot` gives it, of a list too long to be its arguments. */
export function lengthOf(values: ArrayLike<number>): number {
  const largest = dualNorm(values, "1");
  let squares = 0;
  for (let j = 0; j < values.length; j++) squares += (values[j]! / largest) ** 2;
  return largest && largest * Math.sqrt(squares);
}

/** A direction along which the distance from `centre` grows fastest at `point`. */
export function subgradient(centre: Float64Array, point: Float64Array, norm: Norm): Float64Array {
  const step = point.map((value, j) => value - centre[j]! || 0);
  if (norm === "2") return step;
  if (norm === "1") return step.map(Math.sign);
  let widest = 0;
  for (let j = 1; j < step.length; j++) if (Math.abs(step[j]!) > Math.abs(step[widest]!)) widest = j;
  return step.map((value, j) => (j === widest ? Math.sign(value) : 0));
}

import type { Row } from "./program.js";

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i]! * b[i]!;
  return sum;
}

/** The largest absolute value, or NaN if there is one. */
export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]!));
  return most;
}

/** The power of two that lifts a small size to about 1, or else 1. Multiplying by it loses no digit. */
export function lift(size: number): number {
  return size > 1e-300 && size < 0.5 ? 1 / powerOfTwo(size) : 1;
}

/** The power of two nearest to a positive size. */
export function powerOfTwo(size: number): number {
  return 2 ** Math.round(Math.log2(size));
}

/** A row's sum at a point, and the sum of its terms' sizes. */
export function activity({ columns, values }: Row, x: ArrayLike<number>): { sum: number; magnitude: number } {
  let sum = 0;
  let magnitude = 0;
  for (let k = 0; k < columns.length; k++) {
    const term = values[k]! * x[columns[k]!]!;
    sum += term;
    magnitude += Math.abs(term);
  }
  return { sum, magnitude };
}

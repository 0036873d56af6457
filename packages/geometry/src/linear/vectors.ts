import { tolerances } from "./tolerances.js";

/** A sparse vector. */
export interface SparseVector {
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export function dot({ columns, values }: SparseVector, x: Float64Array, offset = 0): number {
  let sum = 0;
  for (let t = 0; t < columns.length; t++) sum += values[t]! * x[offset + columns[t]!]!;
  return sum;
}

/** Adds `weight` times the normal to `x`. */
export function addScaled(x: Float64Array, { columns, values }: SparseVector, weight: number): void {
  for (let t = 0; t < columns.length; t++) x[columns[t]!]! += weight * values[t]!;
}

/** The product of two dense vectors, over their first `count` entries. */
export function inner(a: Float64Array, b: Float64Array, count = a.length): number {
  let sum = 0;
  for (let j = 0; j < count; j++) sum += a[j]! * b[j]!;
  return sum;
}

/** Adds `weight` times a dense vector to `x`. */
export function addDense(x: Float64Array, vector: Float64Array, weight: number): void {
  for (let j = 0; j < x.length; j++) x[j]! += weight * vector[j]!;
}

export function between(from: Float64Array, to: Float64Array, share: number): Float64Array {
  return from.map((value, j) => value + share * (to[j]! - value));
}

/** The vector at length 1, unless it is zero. */
export function unitOf(vector: Float64Array): Float64Array {
  const length = Math.sqrt(inner(vector, vector)) || 1;
  return vector.map((value) => value / length);
}

/** A vector that no model's structure lines up with. Products with it tell directions apart. */
export function probeVector(size: number): Float64Array {
  return Float64Array.from({ length: size }, (_, j) => Math.sin((j + 1) ** 2));
}

/** A dense vector's direction as a normal. */
export function normalAlong(vector: Float64Array): SparseVector {
  const length = Math.sqrt(inner(vector, vector));
  const columns: number[] = [];
  for (let j = 0; j < vector.length; j++) if (Math.abs(vector[j]!) > tolerances.noise * length) columns.push(j);
  const values = new Float64Array(columns.length);
  for (let t = 0; t < values.length; t++) values[t] = vector[columns[t]!]! / length;
  return { columns: new Int32Array(columns), values };
}

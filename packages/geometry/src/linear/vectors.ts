import { inner, type SparseVector } from "@quantile-io/core/internal";
import { tolerances } from "./tolerances.js";

export function between(from: Float64Array, to: Float64Array, share: number): Float64Array {
  return from.map((value, j) => value + share * (to[j]! - value));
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

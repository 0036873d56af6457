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

/** Adds `weight` times a sparse vector to `x`. */
export function addScaled(x: Float64Array, { columns, values }: SparseVector, weight: number): void {
  for (let t = 0; t < columns.length; t++) x[columns[t]!]! += weight * values[t]!;
}

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let j = 0; j < values.length; j++) sum += values[j]!;
  return sum;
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

/** The vector at length 1, unless it is zero. */
export function unitOf(vector: Float64Array): Float64Array {
  const length = Math.sqrt(inner(vector, vector)) || 1;
  return vector.map((value) => value / length);
}

/** The entries of a dense vector that are not 0. NaN is kept. */
export function sparseOf(vector: ArrayLike<number>): SparseVector {
  let count = 0;
  for (let j = 0; j < vector.length; j++) if (vector[j] !== 0) count++;
  const [columns, values] = [new Int32Array(count), new Float64Array(count)];
  for (let j = 0, t = 0; j < vector.length; j++) {
    if (vector[j] === 0) continue;
    columns[t] = j;
    values[t++] = vector[j]!;
  }
  return { columns, values };
}

export function denseOf({ columns, values }: SparseVector, size: number): Float64Array {
  const vector = new Float64Array(size);
  for (let t = 0; t < columns.length; t++) vector[columns[t]!] = values[t]!;
  return vector;
}

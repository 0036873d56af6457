// Two ways to orthogonalise. A reflection updates a whole basis as rows come and go, and keeps it accurate however
// nearly they depend on each other, but only in the Euclidean metric. Gram-Schmidt serves any other.

import { addDense, inner } from "@quantile-io/core/internal";

/** Makes independent vectors orthonormal, in place, in the metric `u · M v`. `metric` returns a new vector `M v`. */
export function orthonormalise(vectors: readonly Float64Array[], metric: (vector: Float64Array) => Float64Array): void {
  const images: Float64Array[] = [];
  for (const vector of vectors) {
    for (const [earlier, image] of images.entries()) addDense(vector, vectors[earlier]!, -inner(vector, image));
    const image = metric(vector);
    const length = Math.sqrt(inner(vector, image));
    for (let j = 0; j < vector.length; j++) {
      vector[j]! /= length;
      image[j]! /= length;
    }
    images.push(image);
  }
}

/**
 * A Householder reflection of the basis vectors from `first` on. `parts` holds some vector's products with them, and
 * `length` the norm of those. Afterwards only vector `first` meets it; the result is their product.
 */
export function reflect(
  basis: Float64Array,
  width: number,
  first: number,
  parts: Float64Array,
  length: number,
  sum: Float64Array,
): number {
  const product = parts[first]! > 0 ? -length : length;
  parts[first]! -= product;
  const factor = -1 / (product * parts[first]!);
  for (let j = 0; j < width; j++) sum[j] = 0;
  for (let t = first; t < width; t++) {
    const part = parts[t]!;
    if (part !== 0) for (let j = 0, at = t * width; j < width; j++, at++) sum[j]! += part * basis[at]!;
  }
  for (let t = first; t < width; t++) {
    const part = factor * parts[t]!;
    if (part !== 0) for (let j = 0, at = t * width; j < width; j++, at++) basis[at]! -= part * sum[j]!;
  }
  return product;
}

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

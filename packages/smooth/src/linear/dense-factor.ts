// Cholesky's factor of a small positive definite matrix, stored by rows. Only its lower triangle is read.

const LEAST_PIVOT = 1e-14;

/** Factors in place. */
export function factorDense(matrix: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = matrix[i * size + j]!;
      let sum = entry;
      for (let k = 0; k < j; k++) sum -= matrix[i * size + k]! * matrix[j * size + k]!;
      matrix[i * size + j] = i === j ? Math.sqrt(Math.max(sum, LEAST_PIVOT * entry)) : sum / matrix[j * size + j]!;
    }
  }
}

/** Solves in place for the first `size` entries of `x`. */
export function solveDense(factor: Float64Array, size: number, x: Float64Array): void {
  for (let i = 0; i < size; i++) {
    let sum = x[i]!;
    for (let k = 0; k < i; k++) sum -= factor[i * size + k]! * x[k]!;
    x[i] = sum / factor[i * size + i]!;
  }
  for (let i = size - 1; i >= 0; i--) {
    const own = x[i]! / factor[i * size + i]!;
    x[i] = own;
    for (let k = 0; k < i; k++) x[k]! -= factor[i * size + k]! * own;
  }
}

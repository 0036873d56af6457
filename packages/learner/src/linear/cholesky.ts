// Small symmetric matrices, row by row in one array. Unlike a library's, this factor steps over dependent columns.

/** A column is dependent where the earlier ones leave less than this share of its diagonal entry. */
const DEPENDENT = 1e-10;

export const sideOf = (matrix: Float64Array): number => Math.round(Math.sqrt(matrix.length));

/** The lower triangle L with L Lᵀ = matrix, whose lower triangle is read. A dependent column of L is 0. */
export function cholesky(matrix: Float64Array): Float64Array {
  const n = sideOf(matrix);
  const factor = new Float64Array(matrix.length);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * n + j]!;
      for (let t = 0; t < j; t++) rest -= factor[i * n + t]! * factor[j * n + t]!;
      if (j < i) factor[i * n + j] = factor[j * n + j] === 0 ? 0 : rest / factor[j * n + j]!;
      else if (rest > DEPENDENT * Math.abs(matrix[i * n + i]!)) factor[i * n + i] = Math.sqrt(rest);
    }
  }
  return factor;
}

/** Replaces x by L⁻¹ x. */
export function solveLower(factor: Float64Array, x: Float64Array): Float64Array {
  for (let i = 0, n = x.length; i < n; i++) {
    let rest = x[i]!;
    for (let t = 0; t < i; t++) rest -= factor[i * n + t]! * x[t]!;
    x[i] = factor[i * n + i] === 0 ? 0 : rest / factor[i * n + i]!;
  }
  return x;
}

/** Replaces x by L⁻ᵀ x. */
export function solveUpper(factor: Float64Array, x: Float64Array): Float64Array {
  for (let n = x.length, i = n - 1; i >= 0; i--) {
    let rest = x[i]!;
    for (let t = i + 1; t < n; t++) rest -= factor[t * n + i]! * x[t]!;
    x[i] = factor[i * n + i] === 0 ? 0 : rest / factor[i * n + i]!;
  }
  return x;
}

/** The x with L Lᵀ x = right side, which is 0 at the dependent columns. */
export const solved = (factor: Float64Array, right: Float64Array): Float64Array =>
  solveUpper(factor, solveLower(factor, right.slice()));

export function inverseOf(factor: Float64Array): Float64Array {
  const n = sideOf(factor);
  const inverse = new Float64Array(factor.length);
  for (let i = 0; i < n; i++) inverse.set(solved(factor, new Float64Array(n).fill(1, i, i + 1)), i * n);
  return inverse;
}

/** The rows and columns at these positions. */
export function submatrix(matrix: Float64Array, positions: readonly number[]): Float64Array {
  const n = sideOf(matrix);
  return Float64Array.from(positions.flatMap((i) => positions.map((j) => matrix[i * n + j]!)));
}

/** A M Aᵀ: the covariance of A x, where x has the covariance M. A has as many columns as M. */
export function transformed(matrix: Float64Array, map: Float64Array): Float64Array {
  const n = sideOf(matrix);
  const rows = map.length / n;
  const result = new Float64Array(rows * rows);
  const product = new Float64Array(n);
  for (let i = 0; i < rows; i++) {
    product.fill(0);
    for (let s = 0; s < n; s++) {
      if (map[i * n + s] !== 0) for (let t = 0; t < n; t++) product[t]! += map[i * n + s]! * matrix[s * n + t]!;
    }
    for (let j = 0; j < rows; j++) for (let t = 0; t < n; t++) result[i * rows + j]! += product[t]! * map[j * n + t]!;
  }
  return result;
}

/** Adds weight × x xᵀ. */
export function addSquare(matrix: Float64Array, x: Float64Array, weight = 1): void {
  for (let i = 0, n = x.length; i < n; i++) {
    const factor = weight * x[i]!;
    if (factor !== 0) for (let j = 0; j < n; j++) matrix[i * n + j]! += factor * x[j]!;
  }
}

/** Adds the lower triangle of x xᵀ, which is all that `cholesky` reads. */
export function addLowerSquare(matrix: Float64Array, x: Float64Array): void {
  for (let i = 0, n = x.length; i < n; i++) {
    const factor = x[i]!;
    for (let j = 0, at = i * n; j <= i; j++, at++) matrix[at]! += factor * x[j]!;
  }
}

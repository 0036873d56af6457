import { addScaled, dot, type SparseVector } from "@quantile-io/core/internal";
import { dualNorm } from "../linear/norms.js";
import { reflect } from "../linear/orthogonal.js";
import { isNearlyDependent, tolerances } from "../linear/tolerances.js";
import type { Hull } from "./hull.js";

/** Rows are added in passes, clearly independent ones first: a small pivot taken early would blur all later ones. */
const PIVOT_PASSES = [1e-2, 1e-5, tolerances.rank];

/**
 * A hull as an orthonormal basis whose first `rank` vectors span their normals and whose
 * others span the directions left free. Changing a few rows costs only those rows and the ones added after them.
 */
export class DenseHull implements Hull {
  /** Vector t is at `t * width`. */
  readonly basis: Float64Array;
  /** The independent rows, in the order added. */
  readonly spanning: number[] = [];
  work = 0;
  illConditioned = false;
  private readonly pivots: number[] = [];
  private readonly parts: Float64Array;
  private readonly sum: Float64Array;

  constructor(
    readonly width: number,
    readonly normals: readonly SparseVector[],
  ) {
    this.basis = new Float64Array(width * width);
    for (let j = 0; j < width; j++) this.basis[j * width + j] = 1;
    this.parts = new Float64Array(width);
    this.sum = new Float64Array(width);
  }

  get rank(): number {
    return this.spanning.length;
  }

  get dimension(): number {
    return this.width - this.rank;
  }

  get directions(): Float64Array {
    return this.basis.subarray(this.rank * this.width);
  }

  span(rows: readonly number[]): this {
    let waiting = new Set(rows);
    let kept = 0;
    while (kept < this.rank && waiting.delete(this.spanning[kept]!)) kept++;
    this.spanning.length = this.pivots.length = kept;
    // Short rows first keep a large basis sparse for longer.
    const lengthOf = (row: number): number => this.normals[row]!.columns.length;
    if (waiting.size > 64) waiting = new Set([...waiting].sort((a, b) => lengthOf(a) - lengthOf(b)));
    for (const least of PIVOT_PASSES) {
      for (const row of waiting) {
        const length = this.split(this.normals[row]!);
        if (length > least) this.add(row, length);
        if (length > least || length <= tolerances.rank) waiting.delete(row);
      }
    }
    return this;
  }

  residual(normal: SparseVector): number {
    if (this.rank >= this.dimension) return this.split(normal);
    // The span is the shorter sum, though taking it away is accurate only where much is left.
    let squares = dualNorm(normal.values, "2") ** 2;
    for (let t = 0; t < this.rank; t++) squares -= dot(normal, this.basis, t * this.width) ** 2;
    this.work += (this.rank + 1) * normal.columns.length;
    return squares > 1e-4 ? Math.sqrt(squares) : this.split(normal);
  }

  removeSpan(vector: Float64Array): void {
    this.decompose(vector);
  }

  /** Puts a normal's parts along the free directions in `parts`, and returns their length. */
  private split(normal: SparseVector): number {
    const { width, basis, parts } = this;
    let squares = 0;
    for (let t = this.rank; t < width; t++) {
      const part = dot(normal, basis, t * width);
      parts[t] = part;
      squares += part * part;
    }
    this.work += this.dimension * normal.columns.length;
    const length = Math.sqrt(squares);
    this.illConditioned ||= isNearlyDependent(length) || (length < tolerances.rank && this.mayHideRank(normal));
    return length;
  }

  /** The tiny entries of two rows can multiply to a true residual that is smaller than any rounding error. */
  private mayHideRank(normal: SparseVector): boolean {
    const steep = steepAmong(this.normals);
    if (steep.size === 0 || this.dimension === 0) return false;
    return (
      new Set([normal, ...this.spanning.map((row) => this.normals[row]!)].filter((one) => steep.has(one))).size > 1
    );
  }

  /** Reflects the free directions so that the first of them is the row's residual. */
  private add(row: number, length: number): void {
    const { width, basis, parts, sum, rank } = this;
    // Leading with the largest part leaves untouched every direction that a sparse row does not meet.
    let lead = rank;
    for (let t = rank + 1; t < width; t++) if (Math.abs(parts[t]!) > Math.abs(parts[lead]!)) lead = t;
    if (lead !== rank) {
      sum.set(basis.subarray(lead * width, (lead + 1) * width));
      basis.copyWithin(lead * width, rank * width, (rank + 1) * width);
      basis.set(sum, rank * width);
      [parts[rank], parts[lead]] = [parts[lead]!, parts[rank]!];
    }
    this.pivots.push(reflect(basis, width, rank, parts, length, sum));
    this.spanning.push(row);
    this.work += 2 * width * (width - rank);
  }

  /** The one nearest the origin. */
  anchor(limits: Float64Array): Float64Array {
    const { width, basis } = this;
    const point = new Float64Array(width);
    for (let t = 0; t < this.rank; t++) {
      const row = this.spanning[t]!;
      const step = (limits[row]! - dot(this.normals[row]!, point)) / this.pivots[t]!;
      for (let j = 0; j < width; j++) point[j]! += step * basis[t * width + j]!;
    }
    this.work += 2 * width * this.rank;
    return point;
  }

  /** Leaves in `vector` its part at right angles to the span. */
  decompose(vector: Float64Array): number[] {
    const { width, basis } = this;
    const weights = new Array<number>(this.rank);
    for (let t = this.rank - 1; t >= 0; t--) {
      let along = 0;
      for (let j = 0; j < width; j++) along += vector[j]! * basis[t * width + j]!;
      weights[t] = along / this.pivots[t]!;
      addScaled(vector, this.normals[this.spanning[t]!]!, -weights[t]!);
    }
    this.work += 2 * width * this.rank;
    return weights;
  }
}

const steepNormals = new WeakMap<readonly SparseVector[], ReadonlySet<SparseVector>>();

/** The normals that have an entry too small for the tolerances, beside their largest. */
function steepAmong(normals: readonly SparseVector[]): ReadonlySet<SparseVector> {
  if (!steepNormals.has(normals)) {
    const isSteep = ({ values }: SparseVector): boolean => {
      const least = tolerances.conditioning * dualNorm(values, "1");
      return values.some((value) => value !== 0 && Math.abs(value) < least);
    };
    steepNormals.set(normals, new Set(normals.filter(isSteep)));
  }
  return steepNormals.get(normals)!;
}

import { NearestPoint } from "../distance/nearest-point.js";
import { tolerances } from "../linear/tolerances.js";
import { addDense, dot, inner, type SparseVector } from "../linear/vectors.js";
import { freeAxes, type PolyhedralCone } from "./polyhedral-cone.js";

/** Decides, for one choice of inequalities after another, whether some vector of a cone is strictly inside them all. */
export class WidestMargin {
  private readonly axes: Float64Array[];
  /** Each inequality along the axes; `null` where the equalities leave it no room either way. */
  private readonly rows = new Map<SparseVector, Float64Array | null>();
  /** Effort so far, in multiplications. */
  work = 0;

  constructor(private readonly cone: PolyhedralCone) {
    this.axes = freeAxes(cone);
  }

  /** The shortest vector that clears the cone's inequalities and these by 1; `undefined` where none was found. */
  inside(inequalities: readonly SparseVector[]): Float64Array | undefined {
    const width = this.axes.length;
    const rows = [...this.cone.inequalities, ...inequalities]
      .map((inequality) => this.rowOf(inequality))
      .filter((row) => row !== null);
    const count = rows.length;
    const matrix = new Float64Array(count * width);
    for (const [at, row] of rows.entries()) matrix.set(row, at * width);
    const ones = new Float64Array(count).fill(1);
    const upper = new Float64Array(count).fill(Infinity);
    const chosen = new Int32Array(rows.keys());
    const point = new Float64Array(width);
    const kernel = new NearestPoint(width, count);
    const outcome = kernel.project({ width, matrix, lower: ones, upper, steepness: ones, chosen, count }, point);
    this.work += kernel.work + count * (width + 50);
    // A vector this long clears the inequalities by no more than rounding error.
    if (outcome !== "found" || inner(point, point) * tolerances.slack ** 2 > 1e-2) return undefined;
    const vector = new Float64Array(this.cone.size);
    for (const [t, axis] of this.axes.entries()) addDense(vector, axis, point[t]!);
    return vector;
  }

  private rowOf(inequality: SparseVector): Float64Array | null {
    let row = this.rows.get(inequality);
    if (row === undefined) {
      row = Float64Array.from(this.axes, (axis) => dot(inequality, axis));
      if (inner(row, row) <= tolerances.slack ** 2) row = null;
      this.rows.set(inequality, row);
    }
    return row;
  }
}

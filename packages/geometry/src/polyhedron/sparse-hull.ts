import type { SparseVector } from "@quantile-io/core/internal";
import { type EchelonRow, echelonOf } from "../linear/echelon.js";
import { dualNorm } from "../linear/norms.js";
import { orthonormalise } from "../linear/orthogonal.js";
import { tolerances } from "../linear/tolerances.js";
import { probeVector } from "../linear/vectors.js";
import type { Hull } from "./hull.js";

/** What one entry of a sparse elimination costs, in multiplications of a dense one. */
const ENTRY_WORK = 50;

/**
 * A hull as an echelon form, whose size follows the nonzeros. Nothing in it is orthogonal, so it tells whether a vector
 * lies in the span, but not how far from it. Each change of rows starts afresh, once something is asked of it.
 */
export class SparseHull implements Hull {
  work = 0;
  illConditioned = false;
  private rows: readonly number[] = [];
  private known: { steps?: EchelonRow[]; spanning?: number[]; probe?: Float64Array; directions?: Float64Array } = {};

  constructor(
    readonly width: number,
    readonly normals: readonly SparseVector[],
  ) {}

  get rank(): number {
    return this.steps.length;
  }

  get dimension(): number {
    return this.width - this.rank;
  }

  get spanning(): readonly number[] {
    this.known.spanning ??= this.steps.map(({ row }) => row);
    return this.known.spanning;
  }

  get directions(): Float64Array {
    if (this.known.directions) return this.known.directions;
    const { width, dimension } = this;
    const directions = new Float64Array(dimension * width);
    const pivots = new Set(this.steps.map(({ column }) => column));
    const vectors: Float64Array[] = [];
    for (let j = 0; j < width; j++) {
      if (pivots.has(j)) continue;
      const vector = directions.subarray(vectors.length * width, (vectors.length + 1) * width);
      vector[j] = 1;
      vectors.push(this.substitute(vector));
    }
    // A second pass restores what the first lost to cancellation.
    for (let pass = 0; pass < 2; pass++) orthonormalise(vectors, (vector) => vector.slice());
    this.work += 2 * width * dimension ** 2;
    this.known.directions = directions;
    return directions;
  }

  span(rows: readonly number[]): this {
    if (rows.length !== this.rows.length || rows.some((row, at) => row !== this.rows[at])) this.known = {};
    this.rows = [...rows];
    return this;
  }

  residual({ columns, values }: SparseVector): number {
    return this.spans(values, columns) ? 0 : dualNorm(values, "2");
  }

  removeSpan(vector: Float64Array): void {
    if (this.spans(vector.subarray(0, this.width))) vector.fill(0, 0, this.width);
  }

  anchor(limits: Float64Array): Float64Array {
    const levels = new Float64Array(this.rank);
    this.steps.forEach(({ row, earlier, multipliers }, at) => {
      levels[at] = earlier.reduce((level, step, t) => level - multipliers[t]! * levels[step]!, limits[row]!);
    });
    return this.substitute(new Float64Array(this.width), levels);
  }

  decompose(vector: Float64Array): number[] {
    const { steps } = this;
    const weights = steps.map(({ column, pivot, reduced: { columns, values } }) => {
      const weight = vector[column]! / pivot;
      if (weight !== 0) for (let t = 0; t < columns.length; t++) vector[columns[t]!]! -= weight * values[t]!;
      return weight;
    });
    for (let at = steps.length - 1; at >= 0; at--) {
      const { earlier, multipliers } = steps[at]!;
      for (let t = 0; t < earlier.length; t++) weights[earlier[t]!]! -= weights[at]! * multipliers[t]!;
    }
    this.work += ENTRY_WORK * this.width;
    return weights;
  }

  private get steps(): EchelonRow[] {
    if (this.known.steps) return this.known.steps;
    this.known.steps = echelonOf(this.width, this.normals, this.rows);
    for (const { reduced, earlier } of this.known.steps) {
      this.work += ENTRY_WORK * reduced.columns.length * (1 + earlier.length);
    }
    return this.known.steps;
  }

  /** A vector is in the span just where it is level along one free direction that nothing lines up with. */
  private spans(values: Float64Array, columns?: Int32Array): boolean {
    this.known.probe ??= this.substitute(probeVector(this.width));
    let [sum, terms] = [0, 0];
    for (let t = 0; t < values.length; t++) {
      const term = values[t]! * this.known.probe[columns ? columns[t]! : t]!;
      sum += term;
      terms += Math.abs(term);
    }
    return Math.abs(sum) <= tolerances.rank * terms;
  }

  /** Sets the pivots' coordinates so that each reduced row has its level, which is 0 where none is given. */
  private substitute(point: Float64Array, levels?: Float64Array): Float64Array {
    const { steps } = this;
    for (let at = steps.length - 1; at >= 0; at--) {
      const { column, pivot, reduced } = steps[at]!;
      let [sum, terms] = [levels?.[at] ?? 0, 0];
      point[column] = 0;
      for (let t = 0; t < reduced.columns.length; t++) {
        const term = reduced.values[t]! * point[reduced.columns[t]!]!;
        sum -= term;
        terms += Math.abs(term);
      }
      // In a direction, a variable that the rows fix must be exactly 0.
      if (levels || Math.abs(sum) > tolerances.rank * terms) point[column] = sum / pivot;
    }
    this.work += ENTRY_WORK * this.width;
    return point;
  }
}

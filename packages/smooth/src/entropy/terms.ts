// The linear map Φ from weights to a row's cost, on dense vectors. Features are centred where there are constants, so
// that a constant is a cost in the average row, and the ridge means the same whatever a feature's origin.
import { addScaled, dot, sumOf } from "@quantile-io/core/internal";
import type { Situation, Table } from "../fit/table.js";

/** An attribute speaks for many variables, so its ridge only keeps its weight finite. */
const ATTRIBUTE_RIDGE = 1e-2;
/** A feature is expected to move a cost by half as much as costs differ. */
const SLOPE_RIDGE = 4;

export class Terms {
  readonly count: number;
  readonly attributes: number;
  /** By weight: the usual size of what it multiplies. */
  readonly scales: Float64Array;
  private readonly variables: number;
  /** Where the slopes begin. */
  private readonly slopes: number;
  private readonly centres: Float64Array;

  constructor({ rows, hasConstants }: Table, counts: Float64Array) {
    const { amounts, features, values } = rows[0]!;
    const total = sumOf(counts);
    const mean = (of: (row: Situation) => number): number =>
      rows.reduce((sum, row, k) => sum + counts[k]! * of(row), 0) / total;
    this.variables = values.length;
    this.attributes = amounts.length;
    this.slopes = amounts.length + (hasConstants ? values.length : 0);
    this.count = this.slopes + features.length * values.length;
    this.centres = features.map((_, f) => (hasConstants ? mean((row) => row.features[f]!) : 0));
    this.scales = new Float64Array(this.count).fill(1);
    for (const a of amounts.keys()) {
      const moment = (row: Situation, power: number): number =>
        row.amounts[a]!.values.reduce((sum, value) => sum + value ** power, 0) / values.length;
      const square = mean((row) => moment(row, 2));
      const variance = square - mean((row) => moment(row, 1) ** 2);
      this.scales[a] = Math.sqrt(variance > 1e-12 * square ? variance : square) || 1;
    }
    for (const [f, centre] of this.centres.entries()) {
      const spread = Math.sqrt(mean((row) => (row.features[f]! - centre) ** 2));
      this.scales.fill(spread > 1e-9 * Math.abs(centre) ? spread : 1, this.slopes + f * values.length);
    }
  }

  /** Each weight's ridge, where a constant has this one. */
  ridges(ridge: number): Float64Array {
    const { attributes, slopes } = this;
    const share = (at: number): number => (at < attributes ? ATTRIBUTE_RIDGE : at < slopes ? 1 : SLOPE_RIDGE);
    return this.scales.map((scale, at) => ridge * share(at) * scale ** 2);
  }

  /** Writes Φ w. */
  cost({ amounts, features }: Situation, weights: Float64Array, cost: Float64Array): void {
    const { attributes, variables, slopes, centres } = this;
    if (slopes > attributes) cost.set(weights.subarray(attributes, slopes));
    else cost.fill(0);
    for (let a = 0; a < attributes; a++) addScaled(cost, amounts[a]!, weights[a]!);
    for (let f = 0, at = slopes; f < centres.length; f++) {
      const feature = features[f]! - centres[f]!;
      for (let j = 0; j < variables; j++) cost[j]! += feature * weights[at++]!;
    }
  }

  /** Adds factor × Φᵀ x. With `squared`, each entry of Φ is squared, which gives a diagonal of Φᵀ diag(x) Φ. */
  addTransposed(
    { amounts, features }: Situation,
    x: Float64Array,
    factor: number,
    out: Float64Array,
    squared = false,
  ): void {
    const { attributes, variables, slopes, centres } = this;
    for (let a = 0; a < attributes; a++) {
      const own = amounts[a]!;
      out[a]! += factor * dot(squared ? { ...own, values: own.values.map((value) => value * value) } : own, x);
    }
    for (let at = attributes; at < slopes; at++) out[at]! += factor * x[at - attributes]!;
    for (let f = 0, at = slopes; f < centres.length; f++) {
      const feature = factor * (features[f]! - centres[f]!) ** (squared ? 2 : 1);
      for (let j = 0; j < variables; j++) out[at++]! += feature * x[j]!;
    }
  }

  /** Gives the constants their mean, and each feature's slopes theirs, in place. */
  level(byWeight: Float64Array): void {
    for (let start = this.attributes; start < this.count; start += this.variables) {
      const block = byWeight.subarray(start, start + this.variables);
      block.fill(sumOf(block) / block.length);
    }
  }

  /** The same costs as weights of the table's own features. */
  uncentred(weights: Float64Array): Float64Array {
    return this.moved(weights, -1);
  }

  /** The reverse of `uncentred`. */
  centred(weights: Float64Array): Float64Array {
    return this.moved(weights, 1);
  }

  private moved(weights: Float64Array, sign: number): Float64Array {
    const { attributes, variables, slopes, centres } = this;
    const moved = weights.slice();
    for (const [f, centre] of centres.entries())
      for (let at = attributes; at < slopes; at++)
        moved[at]! += sign * centre * weights[slopes + f * variables + at - attributes]!;
    return moved;
  }
}

// The parameters θ are an estimate in standard units. With z = x / unit, a variable's slope in a row is
//   Σ θₐ amountₐ + Σ θ_f basis_f + exp(θ_q) (z − anchor),
// where the basis is 1 and the standardised features. Where there are constants, all else is centred, so θ = 0 is a cost
// whose ideal point is the mean of the records.
import { addScaled, denseOf, type SparseVector, sumOf } from "@quantile-io/core/internal";
import { meanOf, type Sizes } from "./sizes.js";
import type { Estimate, Situation, Table } from "./table.js";

export type Shape = "linear" | "curved";

/** A row's terms in standard units. */
export interface Terms {
  readonly amounts: readonly Float64Array[];
  readonly basis: Float64Array;
}

/** A linear cost keeps this curvature, which picks one of its tied optima. */
const FLAT = 1e-6;
const LOG_CURVATURE = { least: -14, most: 10 };

/** Where each parameter stands: the weights in an estimate's order, the log curvatures, the limits, and the cost's scale. */
export class Parameters {
  readonly variables: number;
  readonly attributes: number;
  /** How many weights each variable has of its own. */
  readonly bases: number;
  readonly starts: { readonly curvatures: number; readonly limits: number; readonly scale: number };
  readonly count: number;
  readonly anchors: Float64Array;
  readonly limitUnits: Float64Array;
  private readonly units: Float64Array;
  private readonly constants: number;
  private readonly features: readonly { readonly mean: number; readonly spread: number }[];
  private readonly amounts: readonly { readonly means: Float64Array; readonly spread: number }[];

  /** `units` has those of the slacks too. */
  constructor(
    { rows, hasConstants, unknowns }: Table,
    counts: Float64Array,
    { centres, units }: Sizes,
    readonly shape: Shape,
  ) {
    const { amounts, features } = rows[0]!;
    const variables = centres.length;
    this.units = units;
    this.variables = variables;
    this.attributes = amounts.length;
    this.constants = Number(hasConstants);
    this.bases = this.constants + features.length;
    const curvatures = this.attributes + this.bases * variables;
    const limits = curvatures + (shape === "curved" ? variables : 0);
    this.starts = { curvatures, limits, scale: limits + unknowns.length };
    this.count = this.starts.scale + 1;
    this.anchors = centres.map((centre, j) => (hasConstants ? centre / units[j]! : 0));
    this.limitUnits = Float64Array.from(
      unknowns,
      (places) => places.reduce((sum, { entry }) => sum + units[entry]!, 0) / places.length,
    );

    this.features = Array.from(features, (_, f) => {
      const column = Float64Array.from(rows, (row) => row.features[f]!);
      const mean = hasConstants ? meanOf(column, counts) : 0;
      const squares = column.map((value) => (value - mean) ** 2);
      return { mean, spread: beyondRounding(Math.sqrt(meanOf(squares, counts)), mean) };
    });
    const total = sumOf(counts);
    this.amounts = amounts.map((_, a) => {
      const means = new Float64Array(variables);
      if (hasConstants) for (const [k, row] of rows.entries()) addScaled(means, row.amounts[a]!, counts[k]! / total);
      const length = (values: Float64Array, from?: Float64Array): number =>
        values.reduce((sum, value, j) => sum + ((value - (from?.[j] ?? 0)) * units[j]!) ** 2, 0) / variables;
      const squares = Float64Array.from(rows, (row) => length(denseOf(row.amounts[a]!, variables), means));
      return { means, spread: beyondRounding(Math.sqrt(meanOf(squares, counts)), Math.sqrt(length(means))) };
    });
  }

  termsOf({ amounts, features }: Situation): Terms {
    const standard = this.features.map(({ mean, spread }, f) => (features[f]! - mean) / spread);
    return {
      amounts: this.amounts.map(({ means, spread }, a) =>
        denseOf(amounts[a]!, this.variables).map((amount, j) => ((amount - means[j]!) * this.units[j]!) / spread),
      ),
      basis: Float64Array.from(this.constants ? [1, ...standard] : standard),
    };
  }

  /** Writes the part of each variable's slope that the weights give. */
  slopes({ amounts, basis }: Terms, theta: Float64Array, out: Float64Array): void {
    const { variables } = this;
    for (let j = 0; j < variables; j++) out[j] = 0;
    for (let a = 0; a < amounts.length; a++) {
      const own = amounts[a]!;
      for (let j = 0; j < variables; j++) out[j]! += theta[a]! * own[j]!;
    }
    for (let f = 0, at = amounts.length; f < basis.length; f++) {
      const value = basis[f]!;
      for (let j = 0; j < variables; j++) out[j]! += value * theta[at++]!;
    }
  }

  /** The transpose of `slopes`: adds to a gradient by the weights. */
  addGradient({ amounts, basis }: Terms, bySlope: Float64Array, out: Float64Array): void {
    const { variables } = this;
    for (let a = 0; a < amounts.length; a++) {
      const own = amounts[a]!;
      let sum = 0;
      for (let j = 0; j < variables; j++) sum += bySlope[j]! * own[j]!;
      out[a]! += sum;
    }
    for (let f = 0, at = amounts.length; f < basis.length; f++) {
      const value = basis[f]!;
      for (let j = 0; j < variables; j++) out[at++]! += value * bySlope[j]!;
    }
  }

  curvatureOf(theta: Float64Array, variable: number): number {
    if (this.shape === "linear") return FLAT;
    const log = theta[this.starts.curvatures + variable]!;
    return Math.exp(Math.min(Math.max(log, LOG_CURVATURE.least), LOG_CURVATURE.most));
  }

  estimateOf(theta: Float64Array): Estimate {
    const { variables, attributes, units, starts } = this;
    const weights = theta.slice(0, starts.curvatures).map((value, at) => value / this.unitOf(at));
    const curvatures = this.anchors.map((_, j) => this.curvatureOf(theta, j) / units[j]! ** 2);
    for (let j = 0; j < variables * this.constants; j++)
      weights[attributes + j]! -= this.offset(weights, curvatures, j);
    return { weights, curvatures, limits: this.limitUnits.map((unit, u) => unit * theta[starts.limits + u]!) };
  }

  /** The reverse of `estimateOf`, for any positive multiple of a curved cost. */
  thetaOf({ weights, curvatures, limits }: Estimate): Float64Array {
    const { variables, attributes, units, starts } = this;
    const logs = curvatures.map((curvature, j) => Math.log(curvature * units[j]! ** 2));
    const level = this.shape === "curved" ? sumOf(logs) / variables : 0;
    const theta = new Float64Array(this.count);
    theta.set(weights);
    for (let j = 0; j < variables * this.constants; j++) theta[attributes + j]! += this.offset(weights, curvatures, j);
    for (let at = 0; at < starts.curvatures; at++) theta[at]! *= this.unitOf(at) * Math.exp(-level);
    for (let at = starts.curvatures; at < starts.limits; at++) theta[at] = logs[at - starts.curvatures]! - level;
    for (const [u, limit] of limits.entries()) theta[starts.limits + u] = limit / this.limitUnits[u]!;
    return theta;
  }

  /** The gradient by θ of a linear form in an estimate's weights. */
  gradientOf({ columns, values }: SparseVector, theta: Float64Array): Map<number, number> {
    const { variables, attributes } = this;
    const gradient = new Map<number, number>();
    const add = (at: number, value: number): void => void gradient.set(at, (gradient.get(at) ?? 0) + value);
    for (const [t, at] of columns.entries()) {
      const [value, j] = [values[t]!, at - attributes];
      add(at, value / this.unitOf(at));
      if (j < 0 || j >= variables * this.constants) continue;
      for (const [a, { means }] of this.amounts.entries()) add(a, (-value * means[j]!) / this.unitOf(a));
      for (const [f, { mean }] of this.features.entries()) {
        const slope = at + (f + 1) * variables;
        add(slope, (-value * mean) / this.unitOf(slope));
      }
      if (this.shape === "curved")
        add(this.starts.curvatures + j, (-value * this.curvatureOf(theta, j) * this.anchors[j]!) / this.units[j]!);
    }
    return gradient;
  }

  /** A weight's parameter is the weight times this. */
  unitOf(weight: number): number {
    if (weight < this.attributes) return this.amounts[weight]!.spread;
    const at = weight - this.attributes;
    const feature = Math.floor(at / this.variables) - this.constants;
    return this.units[at % this.variables]! * (feature < 0 ? 1 : this.features[feature]!.spread);
  }

  /** What a variable's marginal cost at its anchor in the mean row has beyond its constant. */
  private offset(weights: Float64Array, curvatures: Float64Array, j: number): number {
    let sum = curvatures[j]! * this.anchors[j]! * this.units[j]!;
    for (const [a, { means }] of this.amounts.entries()) sum += weights[a]! * means[j]!;
    for (const [f, { mean }] of this.features.entries())
      sum += weights[this.attributes + (f + 1) * this.variables + j]! * mean;
    return sum;
  }
}

/** A spread, or where it is only rounding error the size of the values themselves. */
function beyondRounding(spread: number, mean: number): number {
  return spread > 1e-9 * Math.abs(mean) ? spread : Math.abs(mean) || 1;
}

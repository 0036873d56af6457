// What is known before the rows: a ridge, a pin on the cost's free scale, and the limits on the weights.
import { dot, type SparseVector, sumOf } from "@quantile-io/core/internal";
import type { Parameters } from "./parameters.js";
import type { WeightLimit } from "./table.js";

/** ½ weight × error², where the error has this gradient. */
export interface Square {
  readonly gradient: SparseVector;
  readonly error: number;
  readonly weight: number;
  /** The pin is one direction across all variables, which says nothing about any one of them. */
  readonly isPin: boolean;
}

/** A linear cost needs a firm ridge, since only that keeps it from growing until the barrier smooths nothing. */
const RIDGE = { weights: { curved: 1e-4, linear: 1 }, curvatures: 0.2, limits: 0.1, scale: 1e-3 };
/** The weights of the pin and of a broken weight limit, for each recorded value. */
const FIRMNESS = { pin: 10, limit: 100 };
/** The ridge of a log curvature grows by this much for each row, times the barrier's weight. */
const HOLD = 1;
/** The least scale, in its unit, at which limits with a right side may be met. */
const LEAST_SCALE = 1e-2;

export class Penalty {
  readonly ridge: Float64Array;
  /** The weights are a multiple of those that the limits speak of: the scale's parameter times this. */
  readonly scaleUnit: number;
  private readonly sides: readonly { form: SparseVector; bound: number; sign: number; length: number }[];

  /** `cells` is the number of recorded values. `firmness` multiplies the ridge of a curved cost. */
  constructor(
    private readonly parameters: Parameters,
    readonly prior: Float64Array,
    limits: readonly WeightLimit[],
    private readonly cells: number,
    private readonly firmness: number,
  ) {
    const { starts, shape } = parameters;
    this.ridge = new Float64Array(parameters.count)
      .fill(RIDGE.weights[shape] * firmness ** 2)
      .fill(RIDGE.curvatures * firmness, starts.curvatures)
      .fill(RIDGE.limits, starts.limits)
      .fill(RIDGE.scale, starts.scale);
    this.sides = limits.flatMap(({ coefficients: form, lower, upper }) => {
      const length = Math.sqrt([...parameters.gradientOf(form, prior).values()].reduce((sum, v) => sum + v * v, 0));
      const sides = [
        { form, bound: lower, sign: 1, length },
        { form, bound: upper, sign: -1, length },
      ];
      if (lower === upper) return length > 0 ? [{ form, bound: lower, sign: 0, length }] : [];
      return sides.filter(({ bound }) => Number.isFinite(bound) && length > 0);
    });
    const scales = this.sides.filter(({ bound }) => bound !== 0).map(({ bound, length }) => length / Math.abs(bound));
    this.scaleUnit = scales.length > 0 ? scales.reduce((least, scale) => Math.min(least, scale)) : Number.NaN;
  }

  /**
   * A heavy barrier blurs sharp corners. The fit would sharpen them by letting one variable's curvature collapse, since
   * under the pin all the others then grow. So the curvatures are held together for as long as the barrier is heavy.
   */
  holdFor(barrierWeight: number): void {
    const { starts, variables } = this.parameters;
    const held = (HOLD * barrierWeight * this.cells) / variables;
    this.ridge.fill(RIDGE.curvatures * this.firmness + held, starts.curvatures, starts.limits);
  }

  value(theta: Float64Array): number {
    const ridge = this.ridge.reduce((sum, weight, at) => sum + weight * (theta[at]! - this.prior[at]! || 0) ** 2, 0);
    return this.squares(theta).reduce((sum, { weight, error }) => sum + weight * error ** 2, ridge) / 2;
  }

  /** All but the ridge. Of the inequalities it has those that are broken at any of the points `ahead`. */
  squares(theta: Float64Array, ahead: readonly Float64Array[] = []): Square[] {
    const { parameters, cells } = this;
    const { starts, variables } = parameters;
    const squares: Square[] = [];
    const add = (terms: Map<number, number>, error: number, kind: keyof typeof FIRMNESS): void => {
      const gradient = { columns: Int32Array.from(terms.keys()), values: Float64Array.from(terms.values()) };
      squares.push({ gradient, error, weight: FIRMNESS[kind] * cells, isPin: kind === "pin" });
    };
    if (parameters.shape === "curved") {
      // Unless the mean log curvature is held, the cost shrinks and the barrier does the curvature's work.
      const logs = theta.subarray(starts.curvatures, starts.limits);
      const terms = new Map(Array.from(logs, (_, j) => [starts.curvatures + j, 1 / variables]));
      add(terms, sumOf(logs) / variables, "pin");
    }
    if (this.sides.length === 0) return squares;

    const errors = [theta, ...ahead].map((at) => {
      const { weights } = parameters.estimateOf(at);
      const scale = at[starts.scale]! * this.scaleUnit || 0;
      return this.sides.map(({ form, bound, length }) => (dot(form, weights) - bound * scale) / length);
    });
    for (const [s, { form, bound, sign, length }] of this.sides.entries()) {
      if (errors.every((at) => sign * at[s]! > 0)) continue;
      const terms = parameters.gradientOf(form, theta).set(starts.scale, -bound * this.scaleUnit || 0);
      add(new Map([...terms].map(([at, value]) => [at, value / length])), errors[0]![s]!, "limit");
    }
    if ([theta, ...ahead].some((at) => at[starts.scale]! < LEAST_SCALE))
      add(new Map([[starts.scale, 1]]), theta[starts.scale]! - LEAST_SCALE, "limit");
    return squares;
  }
}

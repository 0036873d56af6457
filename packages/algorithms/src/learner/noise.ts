import type { Example } from "./dataset.js";
import { tuning } from "./tuning.js";

const { freedom, leastNoise } = tuning;

/** The share of a standard deviation that does not grow with the value: constant noise, a blend, proportional noise. */
const SHAPES = [1, 0.15, 0];
/** A variable's own estimate is drawn towards the others' as if by this many more values. */
const PRIOR_VALUES = 1.5;
/** Once it has this many values, the others' counts as at most this multiple of its own, or they would swamp it. */
const OWN_SAY = { values: 8, factor: 3 };

/** Errors beyond this share of the values are misses, and no noise in proportion to them. */
const MOST_PROPORTIONAL = 0.35;

/** The negative log-likelihood of an error of z standard deviations, beside that of no error. */
export const surprise = (z: number): number => ((freedom + 1) / 2) * Math.log(1 + (z * z) / freedom);

/** An example, and the feasible decision that is nearest to it. */
export interface Residual {
  readonly example: Example;
  readonly nearest: Float64Array;
}

/** Each variable's error has the standard deviation `constant + proportional × |value|`, in the dataset's units. */
export class Noise {
  constructor(
    readonly constant: Float64Array,
    readonly proportional: Float64Array,
  ) {}

  static uniform(sizes: Float64Array, constant: number, proportional: number): Noise {
    return new Noise(
      sizes.map((size) => size * constant),
      sizes.map(() => proportional),
    );
  }

  get isExact(): boolean {
    return this.constant.every((part, j) => part + this.proportional[j]! === 0);
  }

  /** The standard deviation of each of an example's values. */
  of({ values, allowance }: Example): Float64Array {
    return values.map(
      (value, j) => leastNoise + allowance * (this.constant[j]! + this.proportional[j]! * Math.abs(value)),
    );
  }

  /** How many of an example's values are not exact. */
  countNoisy(example: Example): number {
    return this.of(example).filter((error) => error > 2 * leastNoise).length;
  }

  /** Gives a decision's sum of squared errors, in standard deviations. */
  squaresFrom(example: Example): (x: Float64Array) => number {
    const errors = this.of(example);
    return (x) => x.reduce((sum, value, j) => sum + (((value - example.values[j]!) / errors[j]!) ** 2 || 0), 0);
  }

  /** The largest error of any observed value, in standard deviations. */
  deviation(example: Example, x: Float64Array): number {
    return this.of(example).reduce((most, sd, j) => Math.max(most, Math.abs(x[j]! - example.values[j]!) / sd || 0), 0);
  }

  /** Whether a deviation is within what the largest of this many errors reaches by chance, with a wide margin. */
  static explains(deviation: number, variables: number): boolean {
    return deviation <= 3 + Math.sqrt(2 * Math.log(1 + variables));
  }

  /** The negative log-likelihood of a residual, by which two models of the noise can be compared. */
  loss({ example, nearest }: Residual): number {
    const { values } = example;
    return this.of(example).reduce((sum, sd, j) => {
      const error = nearest[j]! - values[j]!;
      // Constant noise that is cut off at zero also gives exact zeros, half of the time.
      if (isExactZero(values[j]!, error)) return sum + (this.constant[j]! > 0 ? Math.LN2 : 0);
      return sum + (surprise(error / sd) + Math.log(sd) || 0);
    }, 0);
  }

  /**
   * The noise of the rows that this one explains, and at least of the share `least` that it explains best. Repeated,
   * this is a trimmed estimate that the other rows do not move.
   */
  reestimated(residuals: readonly Residual[], least: number): Noise {
    const width = this.constant.length;
    const kept = residuals
      .map((residual) => ({ residual, deviation: this.deviation(residual.example, residual.nearest) }))
      .sort((a, b) => a.deviation - b.deviation)
      .filter(({ deviation }, rank) => rank < least * residuals.length || Noise.explains(deviation, width))
      .map(({ residual }) => residual);
    const columns = Array.from({ length: width }, (_, j) => errorsIn(kept, j));
    const own = SHAPES.map((shape) => columns.map((errors) => fitShape(errors, shape).scale));
    const priors = own.map((all) => {
      const scales = all.filter((_, j) => columns[j]!.sizes.length > 0);
      return scales.sort((a, b) => a - b)[scales.length >> 1] ?? 0;
    });
    const noise = new Noise(new Float64Array(width), new Float64Array(width));
    columns.forEach((errors, j) => {
      const most = (s: number): number =>
        errors.sizes.length < OWN_SAY.values ? Infinity : OWN_SAY.factor * own[s]![j]!;
      const fits = SHAPES.map((shape, s) => fitShape(errors, shape, Math.min(priors[s]!, most(s))));
      const { shape, scale } = fits.reduce((best, fit) =>
        fit.loss < best.loss - 1e-6 && fit.scale <= MOST_PROPORTIONAL ? fit : best,
      );
      noise.constant[j] = scale * shape;
      noise.proportional[j] = scale * (1 - shape);
    });
    return noise;
  }
}

const isExactZero = (value: number, error: number): boolean => value === 0 && Math.abs(error) <= leastNoise;

interface Errors {
  /** Each error's magnitude, and that of its observed value. Exact zeros are only counted. */
  readonly errors: number[];
  readonly sizes: number[];
  zeros: number;
}

function errorsIn(residuals: readonly Residual[], column: number): Errors {
  const found: Errors = { errors: [], sizes: [], zeros: 0 };
  for (const { example, nearest } of residuals) {
    const value = example.values[column]!;
    const error = Math.abs(nearest[column]! - value);
    if (Number.isNaN(value) || example.allowance === 0) continue;
    if (isExactZero(value, error)) {
      found.zeros++;
      continue;
    }
    found.errors.push(error / example.allowance);
    found.sizes.push(Math.abs(value));
  }
  return found;
}

/** The likeliest scale for one shape, by the EM steps of Student's t, and its negative log-likelihood. */
function fitShape(
  { errors, sizes, zeros }: Errors,
  shape: number,
  prior = 0,
): { shape: number; scale: number; loss: number } {
  const spans = sizes.map((size) => shape + (1 - shape) * size);
  // A variable that is exact wherever it is seen owes nothing to the others.
  const isExact = errors.length > 0 && errors.every((error) => error <= leastNoise);
  let scale = isExact ? 0 : Infinity;
  for (let step = 0, before = 0; step < 12 && scale > 0 && !(Math.abs(scale / before - 1) < 0.01); step++) {
    let squares = PRIOR_VALUES * prior ** 2;
    for (let t = 0; t < errors.length; t++) {
      const z = errors[t]! / (leastNoise + scale * spans[t]!) || 0;
      squares += ((freedom + 1) / (freedom + z * z)) * (errors[t]! / (spans[t]! + leastNoise)) ** 2;
    }
    [before, scale] = [scale, Math.sqrt(squares / (errors.length + (prior > 0 ? PRIOR_VALUES : 0))) || 0];
  }
  let loss = shape > 0 ? zeros * Math.LN2 : 0;
  for (let t = 0; t < errors.length; t++) {
    const error = leastNoise + scale * spans[t]!;
    loss += surprise(errors[t]! / error) + Math.log(error);
  }
  return { shape, scale, loss };
}

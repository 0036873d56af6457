import { paired } from "../decisions.js";
import type { Decision } from "../forward.js";
import type { Example } from "../task.js";
import { tuning } from "../tuning.js";
import { misfitOf, Noise } from "./noise.js";

const { freedom, least, shapes, simpler, priorValues, ownSay, mostProportional, leastTrusted } = tuning.noise;
/** The EM steps for one scale end after this many, or at this relative change. */
const EM = { steps: 12, change: 0.01 };
/** Losses that differ by less than this are equal, and the simpler model of the noise stays. */
export const SAME_LOSS = 1e-6;

/** An example, and the feasible decision that is nearest to it. */
export interface Residual {
  readonly example: Example;
  readonly nearest: Decision;
}

/** One variable's errors, and the magnitudes of the values behind them. Exact zeros are only counted. */
interface Errors {
  readonly errors: number[];
  readonly sizes: number[];
  zeros: number;
}

const isExactZero = (recorded: number, value: number): boolean => recorded === 0 && Math.abs(value) <= least;

/**
 * The noise of the rows that the present one explains, and at least of those that it explains best. Repeated, this is a
 * trimmed estimate that outliers do not move.
 */
export function reestimated(present: Noise, residuals: readonly Residual[]): Noise {
  const kept = residuals
    .map((residual) => ({ residual, deviation: present.deviation(residual.example, residual.nearest) }))
    .sort((a, b) => a.deviation - b.deviation)
    .filter(({ deviation }, rank) => rank < leastTrusted * residuals.length || present.explains(deviation))
    .map(({ residual }) => residual);
  const columns = errorsIn(kept, present.constant.length);
  const own = shapes.map((shape) => columns.map((errors) => fitShape(errors, shape).scale));
  const priors = own.map((all) => {
    const scales = all.filter((_, j) => columns[j]!.sizes.length > 0);
    return scales.sort((a, b) => a - b)[scales.length >> 1] ?? 0;
  });
  const best = columns.map((errors, j) => {
    const most = (s: number): number => (errors.sizes.length < ownSay.values ? Infinity : ownSay.factor * own[s]![j]!);
    return shapes
      .map((shape, s) => fitShape(errors, shape, Math.min(priors[s]!, most(s))))
      .reduce((best, fit) => (fit.loss < best.loss - simpler && fit.scale <= mostProportional ? fit : best));
  });
  return new Noise(
    Float64Array.from(best, ({ shape, scale }) => scale * shape),
    Float64Array.from(best, ({ shape, scale }) => scale * (1 - shape)),
  );
}

/** The negative log-likelihood of some residuals, by which two models of the noise can be compared. */
export function lossOf(noise: Noise, residuals: readonly Residual[]): number {
  return errorsIn(residuals, noise.constant.length).reduce(
    (sum, errors, j) => sum + columnLoss(errors, noise.constant[j]!, noise.proportional[j]!),
    0,
  );
}

function errorsIn(residuals: readonly Residual[], width: number): Errors[] {
  const noisy = residuals.filter(({ example }) => example.allowance !== 0);
  const columns = Array.from({ length: width }, (): Errors => ({ errors: [], sizes: [], zeros: noisy.length }));
  for (const { example, nearest } of noisy) {
    const pairs = paired(example.record, nearest);
    for (let t = 0; t < pairs.count; t++) {
      const recorded = pairs.firsts[t]!;
      const value = pairs.seconds[t]!;
      if (isExactZero(recorded, value)) continue;
      const column = columns[pairs.columns[t]!]!;
      column.zeros--;
      if (Number.isNaN(recorded)) continue;
      column.errors.push(Math.abs(value - recorded) / (example.allowance ?? 1));
      // A recorded value grows with its own error, which would make constant noise look proportional.
      column.sizes.push(Math.abs(Math.abs(value) > least ? value : recorded));
    }
  }
  return columns;
}

function columnLoss({ errors, sizes, zeros }: Errors, constant: number, proportional: number): number {
  // Constant noise that is cut off at zero also gives exact zeros, half of the time.
  let loss = constant > 0 ? zeros * Math.LN2 : 0;
  for (let t = 0; t < errors.length; t++) {
    const deviation = least + constant + proportional * sizes[t]!;
    loss += misfitOf(errors[t]! / deviation) + Math.log(deviation);
  }
  return loss;
}

/** The likeliest scale for one shape, by the EM steps of Student's t, and its negative log-likelihood. */
function fitShape(column: Errors, shape: number, prior = 0): { shape: number; scale: number; loss: number } {
  const { errors, sizes } = column;
  // A variable that is exact wherever it is seen owes nothing to the others.
  const isExact = errors.length > 0 && errors.every((error) => error <= least);
  let scale = isExact ? 0 : Infinity;
  for (let step = 0, before = 0; step < EM.steps && scale > 0 && !(Math.abs(scale / before - 1) < EM.change); step++) {
    let squares = priorValues * prior ** 2;
    for (let t = 0; t < errors.length; t++) {
      const span = shape + (1 - shape) * sizes[t]!;
      const z = errors[t]! / (least + scale * span) || 0;
      const relative = errors[t]! / (span + least);
      squares += ((freedom + 1) / (freedom + z * z)) * relative * relative;
    }
    before = scale;
    scale = Math.sqrt(squares / (errors.length + (prior > 0 ? priorValues : 0))) || 0;
  }
  return { shape, scale, loss: columnLoss(column, scale * shape, scale * (1 - shape)) };
}

// Maximum likelihood for a choice among listed alternatives, by Newton's method. The loss is convex.
import { type Clock, inner } from "@quantile-io/core/internal";
import { addSquare, cholesky, inverseOf, solved, transformed } from "../linear/cholesky.js";
import { type ChoiceSets, costsAt } from "./choice-sets.js";
import { addRowGradient, gradientOf, informationOf, lossOf } from "./likelihood.js";

/** What is to be minimised: the negative log-likelihood, plus half of each penalty times the square of its weight. */
export interface LogitProblem {
  readonly sets: ChoiceSets;
  readonly penalties: Float64Array;
}

export interface LogitFit {
  readonly weights: Float64Array;
  /** By alternative. */
  readonly chances: Float64Array;
  /** The Hessian before the last step, with the penalties. */
  readonly information: Float64Array;
}

export interface NewtonOptions {
  readonly start?: Float64Array | undefined;
  /** It ends with the first step that promises less gain than this, for rows that count once. */
  readonly tolerance: number;
  /** It ends early when this stops, but takes `LEAST_STEPS` in any case. */
  readonly clock: Clock;
}

const [LEAST_STEPS, MOST_STEPS, MOST_HALVINGS] = [3, 60, 30];

export function meanCount(counts: Float64Array): number {
  let sum = 0;
  let used = 0;
  for (let k = 0; k < counts.length; k++) {
    sum += counts[k]!;
    if (counts[k]! > 0) used++;
  }
  return sum / used || 1;
}

/** The gradient and Hessian of the penalised loss, where the alternatives have these chances. */
export function slopesOf(
  { sets, penalties }: LogitProblem,
  counts: Float64Array,
  weights: Float64Array,
  chances: Float64Array,
): { gradient: Float64Array; information: Float64Array } {
  const information = informationOf(sets, counts, chances);
  for (const [j, penalty] of penalties.entries()) information[j * sets.size + j]! += penalty;
  return { information, gradient: penalisedGradient({ sets, penalties }, counts, weights, chances) };
}

export function penaltyOf({ penalties }: LogitProblem, weights: Float64Array): number {
  return weights.reduce((sum, weight, j) => sum + (penalties[j]! * weight ** 2) / 2, 0);
}

export function penalisedGradient(
  { sets, penalties }: LogitProblem,
  counts: Float64Array,
  weights: Float64Array,
  chances: Float64Array,
): Float64Array {
  return gradientOf(sets, counts, chances).map((slope, j) => slope + penalties[j]! * weights[j]!);
}

export async function fitLogit(problem: LogitProblem, counts: Float64Array, options: NewtonOptions): Promise<LogitFit> {
  const { sets } = problem;
  const { start = new Float64Array(sets.size), clock } = options;
  const tolerance = options.tolerance * meanCount(counts);
  const at = (weights: Float64Array) => {
    const chances = costsAt(sets, weights);
    return { weights, chances, loss: lossOf(sets, counts, chances) + penaltyOf(problem, weights) };
  };
  let current = at(start);
  for (let steps = 1; ; steps++) {
    const { weights, chances, loss } = current;
    const { gradient, information } = slopesOf(problem, counts, weights, chances);
    const step = solved(cholesky(information), gradient);
    const promised = inner(gradient, step) / 2;
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      const next = at(weights.map((weight, j) => weight - step[j]! / 2 ** halvings));
      if (next.loss <= loss) current = next;
      if (current === next || promised < tolerance) break;
    }
    await clock.breathe();
    const isDone = promised < tolerance || current.weights === weights || steps === MOST_STEPS;
    if (isDone || (steps >= LEAST_STEPS && clock.stopped)) return { ...current, information };
  }
}

/**
 * The covariance of the estimate: the inverse of the information. Where the rows of one block are not independent, it
 * is the sandwich of that inverse around the covariance of the blocks' gradients.
 */
export function covarianceOf(
  sets: ChoiceSets,
  counts: Float64Array,
  { chances, information }: LogitFit,
  blocks?: readonly (readonly number[])[],
): Float64Array {
  const inverse = inverseOf(cholesky(information));
  // The blocks' gradients add up to 0, so fewer blocks than weights leave some direction with no error at all.
  if (!blocks || blocks.length <= sets.size) return inverse;
  const squares = new Float64Array(inverse.length);
  for (const rows of blocks) {
    const gradient = new Float64Array(sets.size);
    for (const k of rows) addRowGradient(sets, k, counts[k]!, chances, gradient);
    addSquare(squares, gradient, blocks.length / (blocks.length - 1));
  }
  return transformed(squares, inverse);
}

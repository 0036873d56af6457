// The mixed logit model: each person's weights are drawn once from one normal distribution. Its mean and covariance are
// found by maximum simulated likelihood, through the EM algorithm with parameter expansion.
import { addDense, type Clock, inner, sumOf } from "@quantile-io/core/internal";
import { addSquare, cholesky, solved, submatrix, transformed } from "../linear/cholesky.js";
import { amountsOf } from "../logit/choice-sets.js";
import { type LogitFit, type LogitProblem, slopesOf } from "../logit/logit.js";
import { normalDraws } from "./draws.js";
import { type Population, type Posterior, Posteriors } from "./posterior.js";

/** Choices in which the same people come again. */
export interface Panel extends LogitProblem {
  /** Each row's person, numbered from 0. */
  readonly people: Int32Array;
}

export interface Effort {
  /** For each person. */
  readonly draws: number;
  /** It ends once a round changes the log-likelihood by less than this. */
  readonly tolerance: number;
}

export const EFFORT = {
  final: { draws: 128, tolerance: 0.005 },
  rough: { draws: 32, tolerance: 0.01 },
  fold: { draws: 32, tolerance: 0.25 },
} as const satisfies Record<string, Effort>;

const MOST_ROUNDS = 150;
/** People take turns with so many sets of draws, so that the errors of the sets cancel. */
const DRAW_SETS = 64;
/** At the start, each weight's spread moves the log of the odds in a typical row by this much. */
const FIRST_SPREAD = 0.5;

/** The rows of each person, without those that count for 0. Someone may have none. */
export function rowsByPerson(people: Int32Array, counts: Float64Array): number[][] {
  const rows = Array.from(
    { length: people.reduce((most, person) => Math.max(most, person + 1), 0) },
    (): number[] => [],
  );
  for (const [k, person] of people.entries()) if (counts[k]! > 0) rows[person]!.push(k);
  return rows;
}

/** Gives a person's draws. */
export function drawsByPerson(count: number, dimension: number): (person: number) => Float64Array[] {
  const sets: Float64Array[][] = [];
  return (person) => {
    sets[person % DRAW_SETS] ??= normalDraws(count, dimension, 1 + (person % DRAW_SETS));
    return sets[person % DRAW_SETS]!;
  };
}

/** A start, from the logit model in which everyone is alike. */
export function firstPopulation(
  { weights, information }: LogitFit,
  varying: readonly number[],
  counts: Float64Array,
): Population {
  const total = sumOf(counts);
  const factor = new Float64Array(varying.length ** 2);
  for (const [i, j] of varying.entries()) {
    factor[i * varying.length + i] = FIRST_SPREAD / Math.sqrt(information[j * weights.length + j]! / total);
  }
  return { weights, varying, factor };
}

/** `settled` says whether the likelihood had stopped rising. */
export async function fitPopulation(
  panel: Panel,
  counts: Float64Array,
  start: Population,
  { draws, tolerance }: Effort,
  clock: Clock,
): Promise<{ population: Population; settled: boolean }> {
  const people = [...rowsByPerson(panel.people, counts).entries()].filter(([, rows]) => rows.length > 0);
  const drawsOf = drawsByPerson(draws, start.varying.length);
  const amounts = amountsOf(panel.sets, start.varying);
  let [population, last] = [start, -Infinity];
  for (let round = 0; round < MOST_ROUNDS && !clock.stopped && people.length > 0; round++) {
    const posteriors = new Posteriors(panel.sets, population, amounts);
    const found = people.map(([person, rows]) => posteriors.of(rows, counts, drawsOf(person)));
    const logLikelihood = found.reduce((sum, one) => sum + one.logLikelihood, 0);
    population = improved(population, found, slopesOf(panel, counts, population.weights, posteriors.chances));
    if (Math.abs(logLikelihood - last) < tolerance) return { population, settled: true };
    last = logLikelihood;
    await clock.breathe();
  }
  return { population, settled: false };
}

/**
 * The M-step, in two parts. A Newton step on the mean and on L treats each person's z as known, and moves quickly where
 * a spread is small. Then z is given the mean and covariance that it has over all people, which moves quickly where
 * people have many rows, and that change is folded back into the weights' own mean and covariance.
 */
function improved(
  { weights, varying, factor }: Population,
  posteriors: readonly Posterior[],
  { gradient, information }: ReturnType<typeof slopesOf>,
): Population {
  const size = varying.length;
  const [mean, covariance, slope] = [size, size * size, size * size].map((length) => new Float64Array(length)) as [
    Float64Array,
    Float64Array,
    Float64Array,
  ];
  for (const one of posteriors) {
    addDense(mean, one.mean, 1 / posteriors.length);
    addDense(covariance, one.squares, 1 / posteriors.length);
    addDense(slope, one.factorGradient, 1);
  }
  addSquare(covariance, mean, -1);

  const step = solved(cholesky(information), gradient);
  const moved = weights.map((weight, j) => weight - step[j]!);
  const root = cholesky(submatrix(information, varying));
  const loadings = factor.slice();
  for (let j = 0; j < size; j++) {
    const change = solved(
      root,
      mean.map((_, i) => slope[i * size + j]!),
    );
    for (let i = 0; i < size; i++) loadings[i * size + j]! -= change[i]!;
  }
  for (const [i, j] of varying.entries()) moved[j]! += inner(loadings.subarray(i * size, (i + 1) * size), mean);
  return { weights: moved, varying, factor: cholesky(transformed(covariance, loadings)) };
}

// Whether the rows that a logit model misses are near misses, as it assumes. They may instead be outliers among choices
// that are nearly exact, which is what the quantile loss assumes.
import { type Clock, evenSample, inner, sumOf } from "@quantile-io/core/internal";
import { cholesky, solved, transformed } from "../linear/cholesky.js";
import { amountsOf, type ChoiceSets, costsAt } from "./choice-sets.js";
import { TOLERANCE } from "./estimate.js";
import { lossOf, toChances } from "./likelihood.js";
import { fitLogit, type LogitFit, type LogitProblem, meanCount, slopesOf } from "./logit.js";

/** Multiples of a logit model's costs, under which choices are loose, or nearly exact. */
const INVERSE_TEMPERATURE = { loose: 2, exact: 10, ranking: 1e6 };
/** Other weights explain clearly more rows where they get this share more of them right. */
const CLEAR_HITS = 0.025;
/** A lead in log-likelihood that is clear, for rows that count once. */
const CLEAR_LEAD = 5;
/** The share of outliers that is assumed at first, and the steps in which it is then fitted. */
const [FIRST_SHARE, EM_STEPS] = [0.3, 8];
const ROBUST = { sharpening: 4, steps: 4 };
/** A row is wild where its amounts of some attribute differ by this multiple of what they do in the upper quartile. */
const WILD = 10;
const SAMPLED_ROWS = 400;

/**
 * Takes two costs for each alternative: the logit model's, and the `robust` ones. The misses are near if the robust costs
 * get hardly more rows right, and the rows are clearly likelier as loose choices than as nearly exact ones among outliers.
 */
export function areNearMisses(sets: ChoiceSets, counts: Float64Array, costs: Float64Array, robust = costs): boolean {
  const hitsOf = (some: Float64Array): number => inner(counts, takenChances(sets, some, INVERSE_TEMPERATURE.ranking));
  const total = sumOf(counts);
  if (robust !== costs && hitsOf(robust) - hitsOf(costs) > CLEAR_HITS * total) return false;
  const amongOutliers = (factor: number): number => {
    const chances = takenChances(sets, robust, factor);
    return logLikelihoodOf(sets, counts, chances, outlierShare(sets, counts, chances));
  };
  const needed = amongOutliers(INVERSE_TEMPERATURE.exact) + CLEAR_LEAD * meanCount(counts);
  return (
    logLikelihoodOf(sets, counts, takenChances(sets, costs, 1), 0) > needed ||
    amongOutliers(INVERSE_TEMPERATURE.loose) > needed
  );
}

/**
 * Weights as large as the fit's, in the direction that most rows would follow if their choices were sharper. Rows that
 * they miss by far lose their say, as in the EM algorithm. So do rows with wild amounts of the `attributes`, as where a
 * price was typed in cents: a few of those can hold a weight near 0, so that the others' choices look like noise.
 */
export async function robustWeights(
  problem: LogitProblem,
  counts: Float64Array,
  fit: LogitFit,
  attributes: readonly number[],
  clock: Clock,
): Promise<Float64Array> {
  const { sets } = problem;
  const tame = withoutWildRows(sets, counts, attributes);
  const options = { start: fit.weights, tolerance: TOLERANCE.fold, clock };
  const first = tame === counts ? fit : await fitLogit(problem, tame, options);
  const lengthOf = (weights: Float64Array): number => Math.sqrt(transformed(first.information, weights)[0]!);
  const scaled = (weights: Float64Array, times: number): Float64Array => {
    const factor = (times * lengthOf(first.weights)) / lengthOf(weights) || 0;
    return weights.map((weight) => factor * weight);
  };
  let { weights } = first;
  for (let step = 0; step < ROBUST.steps; step++) {
    const sharp = scaled(weights, ROBUST.sharpening);
    const chances = costsAt(sets, sharp);
    lossOf(sets, tame, chances);
    const { gradient, information } = slopesOf(problem, inlierCounts(sets, tame, chances), sharp, chances);
    const change = solved(cholesky(information), gradient);
    weights = sharp.map((weight, j) => weight - change[j]!);
    await clock.breathe();
  }
  return scaled(weights, 1);
}

/** The counts themselves where no row is wild. */
function withoutWildRows(sets: ChoiceSets, counts: Float64Array, attributes: readonly number[]): Float64Array {
  let tame = counts;
  for (const attribute of attributes) {
    const spans = spansOf(sets, amountsOf(sets, [attribute]));
    const usual = new Float64Array(evenSample([...spans], SAMPLED_ROWS).filter(Boolean)).sort();
    const limit = WILD * (usual[Math.floor(0.75 * usual.length)] ?? Infinity);
    for (let k = 0; k < spans.length; k++) {
      if (spans[k]! <= limit) continue;
      if (tame === counts) tame = counts.slice();
      tame[k] = 0;
    }
  }
  return tame;
}

/** Each row's count, times the chance that it is no outlier. */
function inlierCounts({ rowStarts, taken }: ChoiceSets, counts: Float64Array, chances: Float64Array): Float64Array {
  const own = new Float64Array(counts.length);
  for (let k = 0; k < counts.length; k++) {
    if (counts[k] === 0) continue;
    const chance = (1 - FIRST_SHARE) * chances[taken[k]!]!;
    own[k] = (counts[k]! * chance) / (chance + FIRST_SHARE / (rowStarts[k + 1]! - rowStarts[k]!));
  }
  return own;
}

function spansOf({ rowStarts, taken }: ChoiceSets, amounts: Float64Array): Float64Array {
  const spans = new Float64Array(taken.length);
  for (let k = 0; k < spans.length; k++) {
    let least = Infinity;
    for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) least = Math.min(least, amounts[a]!);
    for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) spans[k] = Math.max(spans[k]!, amounts[a]! - least);
  }
  return spans;
}

/** By row, under a multiple of the costs. */
function takenChances({ rowStarts, taken }: ChoiceSets, costs: Float64Array, factor: number): Float64Array {
  const chances = new Float64Array(costs.length);
  for (let a = 0; a < costs.length; a++) chances[a] = factor * costs[a]!;
  const own = new Float64Array(taken.length);
  for (let k = 0; k < own.length; k++) {
    toChances(chances, rowStarts[k]!, rowStarts[k + 1]!);
    if (taken[k]! >= 0) own[k] = chances[taken[k]!]!;
  }
  return own;
}

/** The likeliest, by the EM algorithm. */
function outlierShare({ rowStarts }: ChoiceSets, counts: Float64Array, chances: Float64Array): number {
  let share = FIRST_SHARE;
  for (let step = 0; step < EM_STEPS; step++) {
    let outliers = 0;
    let total = 0;
    for (let k = 0; k < counts.length; k++) {
      if (counts[k] === 0) continue;
      const stray = share / (rowStarts[k + 1]! - rowStarts[k]!);
      outliers += (counts[k]! * stray) / (stray + (1 - share) * chances[k]!);
      total += counts[k]!;
    }
    share = outliers / total;
  }
  return share;
}

function logLikelihoodOf({ rowStarts }: ChoiceSets, counts: Float64Array, chances: Float64Array, outliers: number) {
  let sum = 0;
  for (let k = 0; k < counts.length; k++) {
    if (counts[k] === 0) continue;
    sum += counts[k]! * Math.log((1 - outliers) * chances[k]! + outliers / (rowStarts[k + 1]! - rowStarts[k]!));
  }
  return sum;
}

import type { Clock } from "@quantile-io/core/internal";
import { cholesky, submatrix } from "../linear/cholesky.js";
import { type ChoiceSets, restricted } from "./choice-sets.js";
import { type Identified, identify } from "./identify.js";
import { evenChances, informationOf } from "./likelihood.js";
import { fitLogit, type LogitFit, type LogitProblem, meanCount } from "./logit.js";

/** A logit model over the `kept` weights. */
export interface Estimate extends Identified {
  readonly problem: LogitProblem;
  readonly fit: LogitFit;
  /** 0, unless the likelihood has no maximum. */
  readonly ridge: number;
  /** With a ridge: how far the weights move on without it. */
  readonly runaway?: Float64Array;
}

/** Newton's tolerance for a fit that is reported, and for one that only forecasts. */
export const TOLERANCE = { final: 1e-10, fold: 0.05 };
/** The rows are separated where the fit leaves some direction less than this share of the information that it had. */
const LEAST_INFORMATION = 1e-8;
/** Beside the mean count. A finer tolerance would be lost in rounding. */
const LEAST_COUNT = 1e-4;
/** On the squares of the standardised weights. It is too weak to move any weight that the rows can measure. */
export const SEPARATION_RIDGE = 0.005;

/** The penalty on each weight that equals a ridge on it in units of its amounts' standard deviation within a row. */
export function standardPenalties(
  evenInformation: Float64Array,
  size: number,
  counts: Float64Array,
  ridge: number,
): Float64Array {
  const rows = counts.filter((count) => count > 0).length;
  return Float64Array.from({ length: size }, (_, j) => (2 * ridge * evenInformation[j * size + j]!) / rows);
}

/**
 * The maximum-likelihood estimate. Where some direction of the weights worsens no row, the likelihood rises without end
 * along it, and a small ridge is added. Of confounded weights, those that come first in `order` are kept.
 */
export async function estimateLogit(
  all: ChoiceSets,
  counts: Float64Array,
  order: readonly number[],
  clock: Clock,
): Promise<Estimate> {
  const everything = informationOf(all, counts, evenChances(all));
  const identified = identify(everything, order);
  const [sets, even] = [restricted(all, identified.kept), submatrix(everything, identified.kept)];
  // A direction that only light rows separate gains little, so the fit must go on until they too have no more to gain.
  const lightest = counts.reduce((least, count) => (count > 0 ? Math.min(least, count) : least), Infinity);
  const tolerance = TOLERANCE.final * Math.max(LEAST_COUNT, lightest / meanCount(counts));
  const under = async (ridge: number): Promise<Estimate> => {
    const problem = { sets, penalties: standardPenalties(even, sets.size, counts, ridge) };
    return {
      ...identified,
      problem,
      ridge,
      fit: await fitLogit(problem, counts, { tolerance, clock }),
    };
  };
  const plain = await under(0);
  const [before, after] = [cholesky(even), cholesky(plain.fit.information)];
  const isLost = (j: number): boolean =>
    after[j * sets.size + j]! ** 2 < LEAST_INFORMATION * before[j * sets.size + j]! ** 2;
  if (!identified.kept.some((_, j) => isLost(j))) return plain;
  const held = await under(SEPARATION_RIDGE);
  return { ...held, runaway: plain.fit.weights.map((weight, j) => weight - held.fit.weights[j]!) };
}

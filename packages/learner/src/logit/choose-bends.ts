// Which attributes' effects bend, and whether each option needs a curve of its own, as held-out rows say.
import { inner } from "@quantile-io/core/internal";
import { cholesky, solved, submatrix } from "../linear/cholesky.js";
import { type Candidate, type Contest, compare } from "../validation/compare.js";
import { type Bend, bendsOf, withBends } from "./bends.js";
import { standardPenalties, TOLERANCE } from "./estimate.js";
import { type ChoiceForecast, logitCandidate } from "./forecasts.js";
import { evenChances, informationOf } from "./likelihood.js";
import { covarianceOf, fitLogit, type LogitFit, type LogitProblem } from "./logit.js";

/** A logit model, with the bends whose weights follow those of the straight one. */
export interface Shape extends Candidate<ChoiceForecast> {
  readonly bends: readonly Bend[];
  readonly problem: LogitProblem;
  readonly fit: LogitFit;
}

/** On the squares of the standardised bends. */
const BEND_RIDGE = 0.1;
/** Options get curves of their own only where that makes no more bends than this. */
const MOST_BENDS = 300;

/**
 * The simplest shape that is not clearly worse than the best. Attributes are added in the order of the evidence that they
 * bend, first with curves that all options share.
 */
export async function chooseShape(
  straight: Shape,
  attributes: readonly number[],
  counts: Float64Array,
  contest: Contest<ChoiceForecast>,
): Promise<Shape> {
  const every = attributes.flatMap((attribute) => bendsOf(straight.problem.sets, attribute));
  const allowed = every.length <= MOST_BENDS ? every : every.filter(isShared);
  if (allowed.length === 0 || contest.folds.length === 0) return straight;
  const fullest = await shapeOf(straight, allowed, counts, contest);
  const ranked = byEvidence(fullest, counts);
  const nested = ranked.map((_, at) => allowed.filter(({ attribute }) => ranked.indexOf(attribute) <= at));
  const shapes = [straight];
  for (const bends of [
    ...nested.map((some) => some.filter(isShared)),
    ...nested.filter((some) => !some.every(isShared)),
  ]) {
    if (contest.clock.stopped) break;
    shapes.push(bends.length === allowed.length ? fullest : await shapeOf(straight, bends, counts, contest));
  }
  return (await compare<ChoiceForecast, Shape>(shapes, contest)).chosen.candidate;
}

const isShared = ({ option }: Bend): boolean => option === undefined;

async function shapeOf(
  straight: Shape,
  bends: readonly Bend[],
  counts: Float64Array,
  { clock }: Contest<ChoiceForecast>,
): Promise<Shape> {
  const sets = withBends(straight.problem.sets, bends);
  const penalties = standardPenalties(informationOf(sets, counts, evenChances(sets)), sets.size, counts, BEND_RIDGE);
  penalties.set(straight.problem.penalties);
  const start = new Float64Array(sets.size);
  start.set(straight.fit.weights);
  const problem = { sets, penalties };
  const fit = await fitLogit(problem, counts, { start, tolerance: TOLERANCE.fold, clock });
  return { ...logitCandidate(`${bends.length} bends`, problem, fit.weights), bends, problem, fit };
}

/** The attributes, by how far Wald's statistic for all their bends lies above the number of those bends. */
function byEvidence({ bends, problem, fit }: Shape, counts: Float64Array): number[] {
  const covariance = covarianceOf(problem.sets, counts, fit);
  const first = problem.sets.size - bends.length;
  const evidence = [...new Set(bends.map(({ attribute }) => attribute))].map((attribute) => {
    const columns = bends.flatMap((bend, b) => (bend.attribute === attribute ? first + b : []));
    const weights = Float64Array.from(columns, (j) => fit.weights[j]!);
    return {
      attribute,
      excess: inner(weights, solved(cholesky(submatrix(covariance, columns)), weights)) - columns.length,
    };
  });
  return evidence.sort((one, other) => other.excess - one.excess).map(({ attribute }) => attribute);
}

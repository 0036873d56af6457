// The learner judges rows by their noise. Where that leaves no quorum within a tau that the user gave, these follow in
// turn: learn again with tau as the judge; tie costs, which widens the optimal faces; and look for one shared face.
import { addScaled, type Clock, inner, type SparseVector } from "@quantile-io/core/internal";
import { normalAlong } from "@quantile-io/geometry/internal";
import { isInlier } from "../document/measure.js";
import { verifyFace } from "../document/verify.js";
import { quorumRadius, radiusOf } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { search } from "../search/search.js";
import { QUANTILE } from "./estimators.js";
import type { Learner } from "./learner.js";
import { alone, type Mixture, refit } from "./mixture.js";
import { type Optima, weightsOfFramed } from "./optima.js";
import { coordinatesOf, weightSpace, weightsAt, withinLimits } from "./weight-space.js";

/** How many equalities are tried from one cost. */
const MOST_EQUALITIES = 8;

export interface Attempt {
  readonly run: Run;
  readonly learner: Learner;
  readonly optima: Optima;
  readonly radius: number;
}

/** The weights that bring the most rows within tau. */
export async function learnedByTau(
  { run, learner, optima, radius }: Attempt,
  start: Mixture,
  clock: Clock,
): Promise<Mixture> {
  learner.matcher = (pool) => (alternative) =>
    Number(
      isInlier(run.problem, pool.example.position, optima.distanceOf(pool.example, pool.pointOf(alternative)), radius),
    );
  const afresh = await refit(learner.task(QUANTILE), start, clock, { afresh: true });
  return learner.refine(QUANTILE, afresh, clock);
}

/** Adds one equality between costs after another, each time the one that brings the quorum nearest, until it is within tau. */
export async function tied(attempt: Attempt, start: Mixture, clock: Clock): Promise<Mixture> {
  const { run, learner, optima, radius } = attempt;
  const { table } = learner.task(QUANTILE);
  let state = { weights: start.weights[0]!, limits: learner.input.limits, radius: Infinity };
  while (state.radius > radius && state.limits.equalities.length < run.problem.dimension - 1) {
    let next: typeof state | undefined;
    for (const equality of wantedEqualities(attempt, state.weights)) {
      if (clock.stopped) return alone(state.weights);
      const limits = { ...state.limits, equalities: [...state.limits.equalities, equality] };
      const space = weightSpace(table, limits, []);
      const weights = weightsAt(space, coordinatesOf(space, state.weights));
      const isNew = space.fixed.length === limits.equalities.length || state.limits.isLimited;
      if (!isNew || withinLimits(limits, weights).some((value, j) => value !== weights[j])) continue;
      const measured = await optima.measure([...run.observations.keys()], weights, clock);
      const reached = quorumRadius(
        run.problem,
        measured.map(({ distance }) => distance),
      );
      if (reached < (next?.radius ?? Infinity)) next = { weights, limits, radius: reached };
    }
    if (!next) break;
    state = next;
  }
  return alone(state.weights);
}

/** The ways from an optimum to another decision that pass nearest to the rows beyond tau, as gradients. */
function wantedEqualities({ run, learner, optima, radius }: Attempt, weights: Float64Array): SparseVector[] {
  const { dataset } = learner.input;
  const wanted = new Map<number, { equality: SparseVector; gain: number }>();
  for (const pool of learner.alternatives.pools) {
    const { example } = pool;
    const from = pool.pointOf(pool.cheapest(weights));
    const distance = optima.distanceOf(example, from);
    if (distance <= radiusOf(run.problem, example.position, radius)) continue;
    const towards = from.map((value, j) => example.values[j]! - value || 0);
    for (const alternative of pool.alternatives) {
      const way = pool.pointOf(alternative).map((value, j) => value - from[j]!);
      const share = Math.min(1, inner(way, towards) / inner(way, way));
      const equality = dataset.gradient(example.terms, normalAlong(way));
      if (!(share > 0) || isLevel(equality, weights)) continue;
      const gain =
        distance -
        optima.distanceOf(
          example,
          from.map((value, j) => value + share * way[j]!),
        );
      const direction = new Float64Array(way.length);
      addScaled(direction, normalAlong(way), 1);
      const key = Math.abs(dataset.keyOf(direction));
      wanted.set(key, { equality, gain: gain + (wanted.get(key)?.gain ?? 0) });
    }
  }
  return [...wanted.values()]
    .sort((a, b) => b.gain - a.gain)
    .slice(0, MOST_EQUALITIES)
    .map(({ equality }) => equality);
}

function isLevel({ columns, values }: SparseVector, weights: Float64Array): boolean {
  const terms = values.map((value, t) => value * weights[columns[t]!]!);
  return (
    Math.abs(terms.reduce((sum, term) => sum + term, 0)) <= 1e-9 * terms.reduce((sum, term) => sum + Math.abs(term), 0)
  );
}

/** A face that serves every row has a cost that gives each row that face, so the exact search can help. */
export async function ofSharedFace({ run, radius }: Attempt, start: Mixture, clock: Clock): Promise<Mixture> {
  const { face, members } = await run.withShare(clock.remaining / run.clock.remaining || 1, () => search(run, radius));
  const evidence = face && (await verifyFace(run, face, radius, { members }));
  return evidence ? alone(weightsOfFramed(run, evidence.cost)) : start;
}

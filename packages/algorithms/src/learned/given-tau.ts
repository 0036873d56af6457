// The learner judges rows by their noise. Where that leaves no quorum within a tau that the user gave, these follow in
// turn: learn again with tau as the judge; tie costs, which widens the optimal faces; and look for one shared face.
import { type Clock, denseOf, inner, type SparseVector, sumOf } from "@quantile-io/core/internal";
import { type Instance, normalAlong } from "@quantile-io/geometry/internal";
import {
  allowed,
  alone,
  coordinatesOf,
  keyOf,
  type Learned,
  type Mixture,
  refine,
  refit,
  signatureOf,
  type Workspace,
  weightSpace,
  weightsAt,
} from "@quantile-io/learner/internal";
import { isInlier } from "../document/measure.js";
import { verifyFace } from "../document/verify.js";
import { search } from "../exact/search/search.js";
import type { Example } from "../forward/dataset.js";
import { quorumRadius, radiusOf } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { weightsOfFramed } from "./evidence.js";
import { Optima } from "./optima.js";
import { learningClock } from "./time-shares.js";
import type { Verified, Verifier } from "./verifier.js";

/** How many equalities are tried from one cost. */
const MOST_EQUALITIES = 8;
/** Each step's share of the time that is left. */
const STEP_SHARE = 0.5;

interface Attempt {
  readonly run: Run;
  readonly learned: Learned<Instance>;
  /** Its pools match a row with the alternatives that lie within tau of it. */
  readonly workspace: Workspace<Instance>;
  readonly optima: Optima;
  readonly radius: number;
}

/** The first of the steps' results that has a quorum within the radius. */
export async function withinTau(
  verifier: Verifier,
  learned: Learned<Instance>,
  radius: number,
): Promise<Verified | undefined> {
  const { run, task } = verifier;
  const { dataset, backend, forward } = task;
  const optima = new Optima(run, dataset, backend);
  const workspace = learned.workspace.copy({
    matcher: (pool) => (alternative) => {
      const distance = optima.distanceOf(pool.example as Example, denseOf(pool.decisionOf(alternative), forward.size));
      return Number(isInlier(run.problem, pool.example.row, distance, radius));
    },
  });
  let { mixture } = learned;
  for (const step of mixture.weights.length === 1 && dataset.hasFaces
    ? [learnedByTau, tied, ofSharedFace]
    : [learnedByTau]) {
    if (run.stopped) break;
    const clock = learningClock(run, task, run.clock).share(STEP_SHARE);
    mixture = await step({ run, learned, workspace, optima, radius }, mixture, clock);
    if (clock.ranOut) run.cutShort = true;
    const verified = await verifier.learned(learned.replacedBy(workspace, mixture));
    if (verified) return verified;
  }
  return undefined;
}

/** The weights that bring the most rows within tau. */
async function learnedByTau({ learned: { loss }, workspace }: Attempt, start: Mixture, clock: Clock): Promise<Mixture> {
  return refine(workspace, loss, await refit(loss, workspace.sample(), start, clock, { afresh: true }), clock);
}

/** Adds one equality between costs after another, each time the one that brings the quorum nearest, until it is within tau. */
async function tied(attempt: Attempt, start: Mixture, clock: Clock): Promise<Mixture> {
  const { run, workspace, optima, radius } = attempt;
  const { table } = workspace.sample();
  let state = { weights: start.weights[0]!, limits: workspace.limits, radius: Infinity };
  while (state.radius > radius && state.limits.equalities.length < run.problem.dimension - 1) {
    let next: typeof state | undefined;
    for (const equality of wantedEqualities(attempt, state.weights)) {
      if (clock.stopped) return alone(state.weights);
      const limits = { ...state.limits, equalities: [...state.limits.equalities, equality] };
      const space = weightSpace(table, limits, []);
      const weights = weightsAt(space, coordinatesOf(space, state.weights));
      const isNew = space.fixed.length === limits.equalities.length || state.limits.isLimited;
      if (!isNew || allowed(limits, weights).some((value, j) => value !== weights[j])) continue;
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
function wantedEqualities({ run, workspace, optima, radius }: Attempt, weights: Float64Array): SparseVector[] {
  const { costs, forward } = workspace.pools.task;
  const wanted = new Map<number, { equality: SparseVector; gain: number }>();
  for (const pool of workspace.pools.all) {
    const { example } = pool;
    const values = denseOf(example.record, forward.size);
    const from = denseOf(pool.decisionOf(pool.cheapest(weights)), forward.size);
    const distance = optima.distanceOf(example, from);
    if (distance <= radiusOf(run.problem, example.row, radius)) continue;
    const towards = from.map((value, j) => values[j]! - value || 0);
    for (const alternative of pool.alternatives) {
      const way = denseOf(pool.decisionOf(alternative), forward.size).map((value, j) => value - from[j]!);
      const share = Math.min(1, inner(way, towards) / inner(way, way));
      const equality = costs.gradient(example.terms, normalAlong(way));
      if (!(share > 0) || isLevel(equality, weights)) continue;
      const gain =
        distance -
        optima.distanceOf(
          example,
          from.map((value, j) => value + share * way[j]!),
        );
      const key = Math.abs(keyOf(signatureOf(normalAlong(way))));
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
  return Math.abs(sumOf(terms)) <= 1e-9 * terms.reduce((sum, term) => sum + Math.abs(term), 0);
}

/** A face that serves every row has a cost that gives each row that face, so the exact search can help. */
async function ofSharedFace({ run, radius }: Attempt, start: Mixture, clock: Clock): Promise<Mixture> {
  const { face, members } = await run.withShare(clock.remaining / run.clock.remaining || 1, () => search(run, radius));
  const evidence = face && (await verifyFace(run, face, radius, { members }));
  return evidence ? alone(weightsOfFramed(run, evidence.cost)) : start;
}

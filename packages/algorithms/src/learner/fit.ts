// A fit by the learner: learn, and verify on every observation.

import { SolverError } from "@quantile-io/core";
import { type SparseVector, seededRandom } from "@quantile-io/core/internal";
import { groupsOf } from "../problem/learner-options.js";
import type { Outcome, Run } from "../problem/run.js";
import { assign } from "./assignment.js";
import { Bounds } from "./bounds.js";
import { Dataset } from "./dataset.js";
import type { Verified } from "./document.js";
import { QUANTILE } from "./estimators.js";
import { anyWeights, betterPull } from "./first-weights.js";
import { learnedByTau, ofSharedFace, tied } from "./given-tau.js";
import { learn } from "./learn.js";
import { Learner } from "./learner.js";
import { alone } from "./mixture.js";
import { evidenceOf, Optima } from "./optima.js";
import { setUp } from "./setup.js";
import type { Learned } from "./steps.js";
import { sharing, verifyingClock } from "./time-shares.js";

export { documentOf } from "./document.js";

export interface Result {
  readonly outcome: Outcome;
  readonly verified?: Verified;
}

/** Without a radius it chooses the quorum's, and `verified.evidence` has it. */
export async function learnAndVerify(
  run: Run,
  given: number | undefined,
  rays: readonly SparseVector[] = [],
): Promise<Result> {
  const { problem, settings } = run;
  const { terms, relax, costLimits, seed, executor, theta, clusters } = settings;
  const dataset = new Dataset(run.model, run.observations, { terms, relax });
  const groups = groupsOf(run.observations, settings.clusterBy);
  const possible = groups.map((group) => group.filter((k) => problem.regions[k])).filter(({ length }) => length > 0);
  const setup = await setUp(dataset, possible, {
    solver: run.solver,
    executor,
    costLimits,
    random: seededRandom(seed, 14),
    rays,
  });
  const bounds = new Bounds(run, dataset, setup?.lines ?? 0);
  const upperBound = setup ? bounds.at(given ?? Infinity) : 0;
  if (!setup || upperBound === 0) return { outcome: { upperBound: 0, proved: true } };
  run.report({ upperBound });

  const within = sharing(run, setup);
  const onRound = (explained: number): void => {
    run.spend({ facesTested: 1, solverCalls: setup.backend.takeSent() });
    run.report({ explained });
  };
  const learner = await within(0.5, (clock) => Learner.open({ ...setup, onRound }, clock));
  const isByTau = given !== undefined && (settings.loss ?? "auto") === "auto";
  const loss = isByTau ? "quantile" : (settings.loss ?? "auto");
  const plan = { loss, clusters, theta, seed, executor, within };
  const found = learner && (await within(given === undefined ? 1 : 0.7, () => learn(learner, plan)));
  const learned = found && isByTau ? { ...found, reason: "The loss is quantile, since a tau was given." } : found;

  run.report({ phase: "verify", step: undefined, explained: undefined });
  const optima = new Optima(run, dataset, setup.backend, learner?.noise);
  const verify = async (candidate: Learned, by: Learner | undefined): Promise<Verified | undefined> => {
    const assignment = await assign(optima, groups, by, candidate, verifyingClock(run, dataset));
    const { mixture } = assignment;
    const cost = dataset.cost(dataset.map.termsOf(dataset.map.average(run.observations)), mixture.weights[0]!);
    if (assignment.measured.some(({ status }) => status === "unbounded")) return undefined;
    const evidence = evidenceOf(
      run,
      assignment.measured,
      optima.framed(cost),
      given,
      (k) => assignment.clusters[k] === 0,
    );
    return evidence && { setup, learner: by, learned: { ...candidate, mixture }, assignment, evidence };
  };
  const isUnfinished = run.stopped && learned?.mixture.weights.length === 1;
  const pull = isUnfinished ? await betterPull(setup, learned.mixture.weights[0]!) : undefined;
  const unlearned = (weights: Float64Array): Learned => ({
    criterion: QUANTILE,
    mixture: alone(weights),
    unseen: [],
    reason: "The cost was not learned, but taken from the limits near the rows.",
  });
  let verified = pull && (await verify(unlearned(pull), undefined));
  if (verified)
    run.warnings.push(
      "There was too little time to learn, so this cost only favours the limits near the rows. Allow more with `timeLimit`.",
    );
  verified ??= learned && (await run.untilFailure(() => verify(learned, learner)));
  if (learner && learned && given !== undefined && loss === "quantile") {
    const isSingle = learned.mixture.weights.length === 1 && dataset.hasFaces;
    let { mixture } = learned;
    for (const remedy of isSingle ? [learnedByTau, tied, ofSharedFace] : [learnedByTau]) {
      if (verified || run.stopped) break;
      mixture = await within(0.5, (clock) => remedy({ run, learner, optima, radius: given }, mixture, clock));
      verified = await verify({ ...learned, mixture, unseen: [] }, learner);
    }
  }
  // The loss only pushes away from rays. With cost limits, they may leave no room but an exact equality.
  const met = learner?.alternatives.rays.gradients ?? [];
  if (!verified && met.length > 0 && costLimits.length > 0 && rays.length === 0 && !run.stopped) {
    const again = await learnAndVerify(run, given, met);
    if (again.verified) return again;
  }
  const fallback = !verified && anyWeights(setup);
  if (fallback) verified = await verify(unlearned(fallback), undefined);
  if (verified && fallback && learned)
    run.warnings.push("The learned cost failed its check, so this one only keeps to the limits near the rows.");
  if (!verified && setup.backend.failure) throw new SolverError(setup.backend.failure);
  run.spend({ solverCalls: setup.backend.takeSent() });
  return verified
    ? { outcome: bounds.outcome(verified.evidence, given), verified }
    : { outcome: { upperBound, proved: false } };
}

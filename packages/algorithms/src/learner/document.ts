// What the learner found and verified, as a fit.
import type { Cluster, FittedObservation, FoundFit } from "@quantile-io/core";
import { significant } from "@quantile-io/core/internal";
import { foundFit } from "../document/document.js";
import type { Evidence } from "../document/verify.js";
import { groupsOf } from "../problem/learner-options.js";
import type { Outcome, Run } from "../problem/run.js";
import { withVerdict } from "../verdict/with-verdict.js";
import type { Assignment } from "./assignment.js";
import { decisionOf, noiseFields, type StatedCost, statedCosts } from "./fields.js";
import type { Learner } from "./learner.js";
import { Noise } from "./noise.js";
import { sharedBy } from "./optima.js";
import type { Setup } from "./setup.js";
import type { Learned } from "./steps.js";
import { verifyingClock } from "./time-shares.js";
import { tuning } from "./tuning.js";

/** Weights that were measured on every observation, and have a quorum. */
export interface Verified {
  readonly setup: Setup;
  readonly learner: Learner | undefined;
  readonly learned: Learned;
  readonly assignment: Assignment;
  readonly evidence: Evidence;
}

export async function documentOf(
  run: Run,
  outcome: Outcome,
  verified: Verified,
  given: number | undefined,
): Promise<FoundFit> {
  const { stopped, settings, problem } = run;
  const { setup, learner, learned, assignment, evidence } = verified;
  const { dataset } = setup;
  const timedOut = assignment.measured.filter(({ status }) => status === "stopped").length;
  if (timedOut > 0)
    run.warnings.push(
      `Time ran out before ${timedOut} of the rows were solved. They count as unsupported; allow more with \`timeLimit\`.`,
    );
  if (setup.backend.doubt) run.warnings.push(setup.backend.doubt);

  const costs = await statedCosts(run, setup, learner, learned, verifyingClock(run, dataset));
  const { cost, decision, ...more } = costs[0]!;
  const isOneFace = evidence.own && costs.length === 1 && evidence.size < problem.dimension;
  const base = await foundFit(
    run,
    outcome,
    evidence,
    stopped ?? (timedOut > 0 ? "time-limit" : undefined),
    isOneFace ? undefined : { cost, decision },
  );
  const observations = base.observations.map((observation, k): FittedObservation => {
    if (!learner) return observation;
    const { deviation } = assignment.measured[k]!;
    const explained = given === undefined ? Noise.explains(deviation, dataset.units.length) : observation.inlier;
    return { ...observation, explained, deviation: deviation < Infinity ? Number(deviation.toPrecision(4)) : null };
  });
  const { formatVersion, status, model, observations: _, ...rest } = base;
  const fields = {
    ...rest,
    ...more,
    ...noiseFields(dataset, learner?.noise ?? Noise.uniform(dataset.sizes, tuning.firstNoise, 0), learned),
    ...(settings.terms && { terms: settings.terms }),
    ...(dataset.isInteger && { integer: true }),
  };
  const whole = { formatVersion, status, ...fields, model, observations };
  const parted = settings.clusters === undefined ? whole : withClusterFields(run, whole, costs, verified);

  const forecasts = learned.unseen.map(({ pool, x }) => ({
    row: pool.example.position,
    fold: 0,
    decision: x ? decisionOf(dataset, x) : null,
  }));
  const counts = new Float64Array(observations.length).fill(1);
  const folds = [{ counts, heldOut: forecasts.map(({ row }) => row) }];
  return withVerdict(run, parted, { folds, forecasts, secondCluster: learned.secondCamp });
}

/**
 * Adds the clusters, and each row's. A group that no cost explains belongs to none, unless tastes vary by the logit
 * loss. A cluster that is left without rows is dropped, but the first then keeps those that lie nearest to it.
 */
function withClusterFields(
  run: Run,
  fit: FoundFit,
  costs: readonly StatedCost[],
  { assignment, learned, evidence }: Verified,
): FoundFit {
  const { clusterBy, clusters: asked } = run.settings;
  const groups = groupsOf(run.observations, clusterBy);
  const isMeasured = (k: number): boolean => fit.observations[k]!.distance !== null;
  const belongs = (k: number): boolean =>
    (learned.criterion.loss === "logit" ? undefined : fit.observations[k]!.explained) ?? isMeasured(k);
  const kept = costs.flatMap((cost, c) => {
    const nearest = groups.filter(([first]) => assignment.clusters[first!] === c);
    const members = nearest.filter((group) => group.some(belongs));
    const faces = evidence.own?.filter((_, k) => assignment.clusters[k] === c) ?? [];
    return members.length > 0 || c === 0 ? { cost, faces, members: members.length > 0 ? members : nearest } : [];
  });
  if (asked !== "auto" && kept.length < asked!) {
    run.warnings.push(
      `Of the ${asked} clusters asked for, only ${kept.length} explained any row. Try \`clusters: auto\`.`,
    );
  }
  const clusterOf = new Map(kept.flatMap(({ members }, c) => members.flat().map((k) => [k, c] as const)));
  const total = kept.reduce((sum, { members }) => sum + members.length, 0);
  const clusters = kept.map(
    ({ cost, faces, members }): Cluster => ({
      share: significant(members.length / total),
      ...cost,
      tight: sharedBy(faces).map((row) => run.problem.sides[row]!),
    }),
  );
  const { model, observations, ...rest } = fit;
  return {
    ...rest,
    clusters,
    ...(clusterBy !== undefined && { clusterBy }),
    model,
    observations: observations.map((row, k) => ({ ...row, cluster: clusterOf.get(k) ?? null })),
  };
}

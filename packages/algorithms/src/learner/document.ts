// What the learner found and verified, as a fit.
import { type Cluster, clusterFit, type FittedObservation, type FoundFit } from "@quantile-io/core";
import { significant } from "@quantile-io/core/internal";
import { groupsOf } from "../problem/learner-options.js";
import type { Outcome, Run } from "../problem/run.js";
import { foundFit } from "../result/document.js";
import { assessQuality } from "../result/quality/assess.js";
import type { Evidence } from "../result/verify.js";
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

export async function learnedFit(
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
  const parted = settings.clusters === undefined ? whole : withClusters(run, whole, costs, verified);

  run.report({ step: "verdict" });
  return withVerdicts(run, parted, verified);
}

/** Adds the verdict on the whole, which leads the document, and on each cluster. */
async function withVerdicts(run: Run, fit: FoundFit, { setup: { dataset }, learned }: Verified): Promise<FoundFit> {
  const { settings, problem } = run;
  const varies = problem.varies || dataset.map.varies;
  const unseen = learned.unseen.map(({ pool, x }) => ({
    position: pool.example.position,
    decision: x ? decisionOf(dataset, x) : null,
  }));
  const judging = { solver: settings.solver, seed: settings.seed, clock: run.clock };
  const quality = await assessQuality(fit, {
    ...judging,
    unseen: varies ? unseen : undefined,
    secondCamp: learned.secondCamp,
  });
  const judged: Cluster[] = [];
  for (const [c, cluster] of fit.clusters?.entries() ?? []) {
    const members = new Map(
      [...fit.observations.keys()].filter((k) => fit.observations[k]!.cluster === c).map((k, at) => [k, at]),
    );
    const own = unseen.flatMap(({ position, decision }) =>
      varies && members.has(position) ? { position: members.get(position)!, decision } : [],
    );
    const isWhole = fit.clusters!.length === 1 || members.size === 0;
    judged.push({
      ...cluster,
      quality: isWhole
        ? quality
        : await assessQuality(clusterFit(fit, c), { ...judging, unseen: own.length >= 10 ? own : undefined }),
    });
  }
  const { formatVersion, status, ...others } = fit;
  return { formatVersion, status, quality, ...others, ...(fit.clusters && { clusters: judged }) };
}

/** Adds the clusters, and each row's. A group that no cost explains belongs to none, unless tastes vary by the logit loss. */
function withClusters(
  run: Run,
  fit: FoundFit,
  costs: readonly StatedCost[],
  { assignment, learned, evidence }: Verified,
): FoundFit {
  const { clusterBy } = run.settings;
  const clusterOf = new Array<number | null>(fit.observations.length).fill(null);
  const counts = costs.map(() => 0);
  for (const group of groupsOf(run.observations, clusterBy)) {
    const belongs = (k: number): boolean => fit.observations[k]!.explained ?? true;
    if (!group.some(learned.criterion.loss === "logit" ? (k) => fit.observations[k]!.distance !== null : belongs))
      continue;
    const cluster = assignment.clusters[group[0]!]!;
    counts[cluster]!++;
    for (const k of group) clusterOf[k] = cluster;
  }
  const total = counts.reduce((sum, count) => sum + count, 0) || 1;
  const clusters = costs.map((cost, c): Cluster => {
    const tight = sharedBy(evidence.own?.filter((_, k) => assignment.clusters[k] === c) ?? []).map(
      (row) => run.problem.sides[row]!,
    );
    return { share: significant(counts[c]! / total), ...cost, tight };
  });
  const { model, observations, ...rest } = fit;
  return {
    ...rest,
    clusters,
    ...(clusterBy !== undefined && { clusterBy }),
    model,
    observations: observations.map((row, k) => ({ ...row, cluster: clusterOf[k]! })),
  };
}

// What the learner found and verified, as a fit.

import type { Cluster, FittedObservation, FoundFit } from "@quantile-io/core";
import { denseOf, significant } from "@quantile-io/core/internal";
import { foundFit } from "../document/document.js";
import { fewerClusters } from "../document/fewer-clusters.js";
import { groupsOf } from "../problem/clusters.js";
import type { Outcome, Run } from "../problem/run.js";
import { groupSize } from "../rows/group-size.js";
import { withVerdict } from "../verdict/with-verdict.js";
import { sharedBy } from "./evidence.js";
import { decisionOf, noiseFields, type StatedCost, statedCosts } from "./fields.js";
import { verifyingClock } from "./time-shares.js";
import type { Verified } from "./verifier.js";

export async function documentOf(
  run: Run,
  outcome: Outcome,
  verified: Verified,
  given: number | undefined,
): Promise<FoundFit> {
  const { stopped, settings, problem } = run;
  const { task, learned, weights, assignment, evidence } = verified;
  const { dataset, backend } = task;
  const timedOut = assignment.measured.filter(({ status }) => status === "stopped").length;
  if (timedOut > 0)
    run.warnings.push(
      `Time ran out before ${timedOut} of the rows were solved. They count as unsupported; allow more with \`timeLimit\`.`,
    );
  if (backend.doubt) run.warnings.push(backend.doubt);

  const stated = await statedCosts(run, task, weights, learned, verifyingClock(run, dataset));
  const costs = assignment.order.map((c) => stated[c]!);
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
    if (!learned) return observation;
    const { deviation } = assignment.measured[k]!;
    const explained = given === undefined ? learned.noise.explains(deviation) : observation.inlier;
    return { ...observation, explained, deviation: deviation < Infinity ? Number(deviation.toPrecision(4)) : null };
  });
  const { formatVersion, status, model, observations: _, ...rest } = base;
  const fields = {
    ...rest,
    ...more,
    ...(learned ? noiseFields(dataset, learned) : { unlearned: true }),
    ...(settings.terms && { terms: settings.terms }),
    ...(dataset.isInteger && { integer: true }),
  };
  const whole = { formatVersion, status, ...fields, model, observations };
  const parted = settings.clusters === undefined ? whole : withClusterFields(run, whole, costs, verified);

  const heldOut = learned?.heldOut ?? { folds: [], forecasts: [] };
  const forecasts = heldOut.forecasts.map(({ decision, ...forecast }) => ({
    ...forecast,
    decision: decision && decisionOf(dataset, denseOf(decision, dataset.units.length)),
  }));
  return withVerdict(run, parted, { ...heldOut, forecasts });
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
    (learned?.loss.hasChances ? undefined : fit.observations[k]!.explained) ?? isMeasured(k);
  const kept = costs.flatMap((cost, c) => {
    const nearest = groups.filter(([first]) => assignment.clusters[first!] === c);
    const members = nearest.filter((group) => group.some(belongs));
    const faces = evidence.own?.filter((_, k) => assignment.clusters[k] === c) ?? [];
    const isUsed = members.some((group) => group.some((k) => run.counts[k]! > 0));
    return isUsed || c === 0 ? { cost, faces, members: members.length > 0 ? members : nearest } : [];
  });
  run.warnings.push(...fewerClusters(asked, kept.length));
  const clusterOf = new Map(kept.flatMap(({ members }, c) => members.flat().map((k) => [k, c] as const)));
  const sizeOf = (members: readonly number[][]): number =>
    members.reduce((sum, group) => sum + groupSize(group, run.counts, clusterBy !== undefined), 0);
  const total = sizeOf(kept.flatMap(({ members }) => members));
  const clusters = kept.map(
    ({ cost, faces, members }): Cluster => ({
      share: total > 0 ? significant(sizeOf(members) / total) : 1 / kept.length,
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

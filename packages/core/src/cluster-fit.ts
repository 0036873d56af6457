import { InputError } from "./errors.js";
import type { FoundFit } from "./fit.js";
import { quorumOf } from "./observation.js";

/**
 * One of a fit's `clusters` as a fit of its own, which holds that cluster's cost and rows. `position` counts from 0,
 * as an observation's `cluster` does.
 */
export function clusterFit(fit: FoundFit, position: number): FoundFit {
  if (!Array.isArray(fit?.clusters)) throw new InputError("this fit has no clusters; fit again with `clusters`");
  const cluster = Number.isInteger(position) ? fit.clusters[position] : undefined;
  if (!cluster) throw new InputError(`the cluster's position is ${position}; give 0 to ${fit.clusters.length - 1}`);

  const { share: _share, ...own } = cluster;
  const shared = Object.fromEntries(
    Object.entries(fit).filter(([field]) => !OF_THE_WHOLE.has(field as keyof FoundFit)),
  );
  const observations = fit.observations
    .filter(({ cluster }) => cluster === position)
    .map(({ cluster: _cluster, ...row }) => row);
  const inliers = observations.filter(({ inlier }) => inlier).length;
  const quorum = Math.max(1, Math.min(inliers, quorumOf(fit.theta, observations.length)));
  return { ...(shared as unknown as FoundFit), ...own, quorum, observations };
}

/** A fit's own cost is that of its largest cluster, so only that cluster's rows speak of it. Without clusters, all do. */
export function largestCluster(fit: FoundFit): FoundFit {
  return fit.clusters ? clusterFit(fit, 0) : fit;
}

/** Fields that speak of all clusters or of the largest, and so must not show through where a cluster lacks them. */
const OF_THE_WHOLE: ReadonlySet<keyof FoundFit> = new Set([
  "clusters",
  "clusterBy",
  "quality",
  "curved",
  "weights",
  "slopes",
  "constants",
  "cone",
  "coneKind",
  "confounded",
  "logitScale",
  "standardErrors",
  "covariance",
  "unshrunk",
  "runaway",
  "tauLowerBound",
] as const);

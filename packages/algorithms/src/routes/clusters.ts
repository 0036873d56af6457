import type { FittedTrip, LearnedCost, RoutesFit } from "@quantile-io/core";
import { significant } from "@quantile-io/core/internal";
import type { Learned } from "@quantile-io/learner/internal";
import type { MeasuredTrip } from "./measure.js";

/** A traveller none of whose trips is explained belongs to no cluster, unless the loss lets tastes vary. */
export function inClusters(
  { loss }: Pick<Learned, "loss">,
  makers: readonly LearnedCost[],
  measured: readonly MeasuredTrip[],
  travellers: readonly (readonly number[])[],
  observations: readonly FittedTrip[],
): Pick<RoutesFit, "clusters" | "observations"> {
  const members = travellers.filter((rows) => !loss.isCount || rows.some((row) => measured[row]!.explained));
  const sizes = makers.map(() => 0);
  const weightOf = (row: number): number => observations[row]!.weight ?? 1;
  for (const [first] of members)
    sizes[measured[first!]!.cluster]! += travellers.length < observations.length ? 1 : weightOf(first!);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const kept = [...makers.keys()].filter((c) => c === 0 || sizes[c]! > 0);
  const belonging = new Set(members.flat());
  return {
    clusters: kept.map((c) => ({ share: total > 0 ? significant(sizes[c]! / total) : 1, ...makers[c] })),
    observations: observations.map((trip, k) => ({
      ...trip,
      cluster: belonging.has(k) ? kept.indexOf(measured[k]!.cluster) : null,
    })),
  };
}

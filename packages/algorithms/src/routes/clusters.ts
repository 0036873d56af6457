import type { LearnedCost, RoutesFit } from "@quantile-io/core";
import { countsOf, significant, sumOf } from "@quantile-io/core/internal";
import type { Learned } from "@quantile-io/learner/internal";
import { groupSize } from "../rows/group-size.js";
import type { MeasuredTrip } from "./measure.js";

/** A traveller none of whose trips is explained belongs to no cluster, unless the loss lets tastes vary. */
export function inClusters(
  { loss }: Pick<Learned, "loss">,
  costs: readonly LearnedCost[],
  measured: readonly MeasuredTrip[],
  travellers: readonly (readonly number[])[],
  { observations, recency }: Pick<RoutesFit, "observations" | "recency">,
): Pick<RoutesFit, "clusters" | "observations"> {
  const members = travellers.filter((rows) => !loss.isCount || rows.some((row) => measured[row]!.explained));
  const sizes = costs.map(() => 0);
  const counts = countsOf({ observations, recency }) ?? new Float64Array(observations.length).fill(1);
  for (const rows of members)
    sizes[measured[rows[0]!]!.cluster]! += groupSize(rows, counts, travellers.length < observations.length);
  const total = sumOf(sizes);
  const kept = [...costs.keys()].filter((c) => c === 0 || sizes[c]! > 0);
  const belonging = new Set(members.flat());
  return {
    clusters: kept.map((c) => ({ share: total > 0 ? significant(sizes[c]! / total) : 1, ...costs[c] })),
    observations: observations.map((trip, k) => ({
      ...trip,
      cluster: belonging.has(k) ? kept.indexOf(measured[k]!.cluster) : null,
    })),
  };
}

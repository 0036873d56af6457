// Every recorded trip against the learned costs.
import type { FittedTrip } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import { cheapestRoads, Dijkstra, type Network, type Steps } from "@quantile-io/problems/internal/network";
import { costOfRoute } from "./road-costs.js";

export interface MeasuredTrip extends Pick<FittedTrip, "explained" | "excess"> {
  /** The cluster that suits its traveller best. */
  readonly cluster: number;
  /** The roads of that cluster's cheapest route. Absent where the time ran out first. */
  readonly best?: readonly number[];
}

export interface Measuring {
  readonly network: Network;
  /** For each cluster. */
  readonly costs: readonly Float64Array[];
  /** As they were recorded, and without their loops. */
  readonly recorded: readonly Steps[];
  readonly direct: readonly Steps[];
  /** The positions of the trips that share a cluster. */
  readonly travellers: readonly (readonly number[])[];
  /** A trip's cluster, where the learner gave it one. */
  clusterOf(row: number): number | undefined;
  readonly clock: Clock;
}

/** Costs that differ by less than this share are the same. */
const TIE = 1e-9;

export async function measureTrips(measuring: Measuring): Promise<MeasuredTrip[]> {
  const { network, costs, recorded, direct, travellers, clock } = measuring;
  const dijkstra = new Dijkstra(network);
  const measure = (row: number, cluster: number): MeasuredTrip => {
    if (clock.stopped) return { cluster, explained: false, excess: null };
    const [cost, { from, to }] = [costs[cluster]!, direct[row]!];
    const best = dijkstra.route(from, to, cost)!.roads;
    const [least, own, whole] = [best, cheapestRoads(direct[row]!, cost), cheapestRoads(recorded[row]!, cost)].map(
      (roads) => costOfRoute(roads, cost),
    ) as [number, number, number];
    const excess = whole <= least * (1 + TIE) ? 0 : least > 0 ? Number((whole / least - 1).toPrecision(4)) : null;
    return { cluster, best, explained: from !== to && own <= least * (1 + TIE), excess };
  };
  const misfit = (trips: readonly MeasuredTrip[]): number =>
    trips.reduce((sum, { explained, excess }) => sum + (explained ? 0 : 1 + Math.min(1, excess ?? 1)), 0);

  const measured: MeasuredTrip[] = [];
  for (const rows of travellers) {
    await clock.breathe();
    const known = rows.map(measuring.clusterOf).find((cluster) => cluster !== undefined);
    const tried = (known === undefined ? [...costs.keys()] : [known]).map((cluster) =>
      rows.map((row) => measure(row, cluster)),
    );
    const [best] = tried.sort((a, b) => misfit(a) - misfit(b));
    for (const [at, row] of rows.entries()) measured[row] = best![at]!;
  }
  return measured;
}

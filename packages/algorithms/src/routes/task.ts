import { type Random, shuffle } from "@quantile-io/core/internal";
import { type Example, type Task, tuning, type WeightLimits } from "@quantile-io/learner/internal";
import { type Ends, recordOf, type Steps, shortestPaths } from "@quantile-io/problems/internal/network";
import { NO_TERMS, type RoadWeights } from "./road-weights.js";

/** More trips than these add little to the weights of a few attributes. The rest are only measured against them. */
const TRIPS_PER_WEIGHT = 1000;

/** Takes trips with no loops, and the positions of those that count, by traveller. */
export function routesTask(
  made: RoadWeights,
  limits: WeightLimits,
  trips: readonly Steps[],
  travellers: readonly (readonly number[])[],
  random: Random,
): Task<Ends> {
  const { network, costs, names } = made;
  const cases = new Map<number, Ends>();
  const exampleOf = (row: number): Example<Ends> => {
    const { from, to } = trips[row]!;
    const key = from * network.nodes.length + to;
    if (!cases.has(key)) cases.set(key, { from, to });
    return { row, at: cases.get(key)!, terms: NO_TERMS, record: recordOf(trips[row]!) };
  };
  const most = Math.min(tuning.mostRows, TRIPS_PER_WEIGHT * names.length);
  const groups: Example<Ends>[][] = [];
  let taken = 0;
  for (const rows of shuffle([...travellers], random)) {
    if (taken >= most) break;
    // Where there are several, no one traveller's trips fill the sample.
    groups.push(
      shuffle([...rows], random)
        .slice(0, Math.ceil(most / Math.min(travellers.length, tuning.clusters.most)))
        .map(exampleOf),
    );
    taken += groups.at(-1)!.length;
  }
  return { forward: shortestPaths(network), costs, groups, limits };
}

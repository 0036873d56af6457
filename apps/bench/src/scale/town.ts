import type { Road, Trip } from "@quantile-io/core";
import { normal, type Random, seededRandom } from "@quantile-io/core/internal";
import { Dijkstra, Network } from "@quantile-io/problems/internal/network";

export interface Town {
  readonly roads: readonly Road[];
  readonly trips: readonly Trip[];
  /** Other journeys, on the routes that the true cost gives. */
  readonly later: readonly Trip[];
}

const WEIGHTS = { minutes: 1, toll: 2, lights: 0.6, gravel: 3 };
/** The standard deviation of the log of a driver's error on each road, and the share of trips that have a stop on the way. */
const MISJUDGING = 0.15;
const DETOURS = 0.2;
/** In blocks each way. A trip's length does not grow with the town. */
const REACH = 14;
const LATER = 200;

/** A square grid with about this many one-way roads, and trips on it. */
export function town(roadCount: number, tripCount: number, seed: number): Town {
  const random = seededRandom(seed);
  const side = Math.round(Math.sqrt(roadCount / 4) + 0.5);
  const roads = gridOf(side, random);
  const network = new Network(roads);
  const dijkstra = new Dijkstra(network);
  const weighed = Object.entries(WEIGHTS);
  const cost = Float64Array.from(roads, ({ attributes }) =>
    weighed.reduce((sum, [name, weight]) => sum + weight * attributes[name]!, 0),
  );
  const below = (count: number): number => Math.floor(count * random());
  const shifted = (at: number): number =>
    Math.max(0, Math.min(side - 1, at + (1 + below(REACH)) * (2 * at < side ? 1 : -1)));
  const near = (node: number): number => side * shifted(Math.floor(node / side)) + shifted(node % side);
  const tripOf = (felt: Float64Array, stops: number): Trip => {
    const start = below(side ** 2);
    const nodes = [network.numberOf(`n${start}`)!];
    for (let stop = 0; stop < stops; stop++) {
      nodes.push(...dijkstra.route(nodes.at(-1)!, network.numberOf(`n${near(start)}`)!, felt)!.nodes.slice(1));
    }
    return { path: nodes.map((node) => network.nodes[node]!) };
  };
  const later = Array.from({ length: LATER }, () => tripOf(cost, 1));
  // Each driver reads one long list of errors from a place of their own, which is far quicker than drawing them afresh.
  const errors = Float64Array.from({ length: 2 * roads.length }, () => Math.exp(MISJUDGING * normal(random)));
  const trips = Array.from({ length: tripCount }, () => {
    const offset = below(roads.length);
    return tripOf(
      cost.map((value, road) => value * errors[offset + road]!),
      random() < DETOURS ? 2 : 1,
    );
  });
  return { roads, trips, later };
}

function gridOf(side: number, random: Random): Road[] {
  const roadOf = (from: number, to: number): Road => ({
    from: `n${from}`,
    to: `n${to}`,
    attributes: {
      minutes: Math.round(100 + 400 * random()) / 100,
      toll: random() < 0.25 ? Math.round(300 * random()) / 100 : 0,
      lights: Math.floor(3 * random()),
      gravel: Number(random() < 0.15),
    },
  });
  return Array.from({ length: side ** 2 }, (_, node) => node).flatMap((node) =>
    [...(node % side < side - 1 ? [node + 1] : []), ...(node + side < side ** 2 ? [node + side] : [])].flatMap(
      (next) => [roadOf(node, next), roadOf(next, node)],
    ),
  );
}

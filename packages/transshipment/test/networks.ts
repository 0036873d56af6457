import { seededRandom, shuffle } from "@quantile-io/core/internal";
import type { Arc, Network, NetworkNode } from "../src/index.js";

/** A fifth of the nodes supply, and two fifths take. Hubs are linked both ways, so there are circuits. */
export function randomNetwork(nodeCount: number, arcCount: number, seed: number): Network {
  const random = seededRandom(seed);
  const between = (low: number, high: number) => Math.round(100 * (low + (high - low) * random())) / 100;
  const [plants, stores] = [Math.max(2, Math.round(nodeCount / 5)), Math.round((2 * nodeCount) / 5)];
  const nodes = Array.from({ length: nodeCount }, (_, at): NetworkNode => {
    if (at < plants) return { name: `P${at}`, supply: between(25, 45), cost: between(1, 5) };
    return at < nodeCount - stores ? { name: `H${at}` } : { name: `S${at}`, demand: between(5, 15) };
  });
  const pairs = nodes
    .slice(0, nodeCount - stores)
    .flatMap((from) => nodes.slice(plants).flatMap((to) => (from === to ? [] : { from: from.name, to: to.name })));
  const arcs = shuffle(pairs, random)
    .slice(0, arcCount)
    .map(
      (ends): Arc => ({
        ...ends,
        capacity: between(8, 20),
        cost: between(1, 10) * (`${ends.from[0]}${ends.to[0]}` === "PS" ? 2 : 1),
      }),
    );
  return { nodes, arcs };
}

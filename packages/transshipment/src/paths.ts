import type { Link } from "./network.js";

/** One more unit along a link, or one unit less. */
export interface Move {
  readonly link: number;
  readonly sign: 1 | -1;
  readonly from: number;
  readonly to: number;
}

/** A gain below this is rounding error. Costs are at most 1 in size. */
const SLACK = 1e-11;

export const forwardMoves = (links: readonly Link[]): Move[] =>
  links.map(({ from, to }, link) => ({ link, sign: 1, from, to }));

/** Bellman and Ford's method, in place. Gives a cycle whose cost is negative, if it meets one. */
function relax(moves: readonly Move[], cost: ArrayLike<number>, distances: Float64Array): Move[] | undefined {
  const arrivals = new Array<Move | undefined>(distances.length);
  let improved = -1;
  for (let round = 0; round < distances.length; round++) {
    improved = -1;
    for (const move of moves) {
      const distance = distances[move.from]! + move.sign * cost[move.link]!;
      if (!(distance < distances[move.to]! - SLACK)) continue;
      distances[move.to] = distance;
      arrivals[move.to] = move;
      improved = move.to;
    }
    if (improved < 0) return undefined;
  }
  for (let step = 0; step < distances.length; step++) improved = arrivals[improved]!.from;
  const cycle = [arrivals[improved]!];
  while (cycle.at(-1)!.from !== improved) cycle.push(arrivals[cycle.at(-1)!.from]!);
  return cycle;
}

/** Moves that lead round in a circle and lower the cost. `source` is the last node's position. */
export function savingCycle(moves: readonly Move[], cost: ArrayLike<number>, source: number): Move[] | undefined {
  return relax(moves, cost, new Float64Array(source + 1));
}

/** Removes nodes that nothing leads to, one after another. Those of a circuit are never removed. */
export function hasCircuit(links: readonly Link[], source: number): boolean {
  const onwards = Array.from({ length: source + 1 }, (): number[] => []);
  const arriving = new Int32Array(source + 1);
  for (const { from, to } of links) {
    onwards[from]!.push(to);
    arriving[to]!++;
  }
  const removed = [...arriving.keys()].filter((node) => arriving[node] === 0);
  for (const node of removed) for (const to of onwards[node]!) if (--arriving[to]! === 0) removed.push(to);
  return removed.length <= source;
}

/**
 * What each link adds to the cheapest way of supplying its end. This picks one cost out of all that differ only by node
 * potentials. It is NaN for a link that no supplier reaches.
 */
export function extraCosts(links: readonly Link[], cost: ArrayLike<number>, source: number): Float64Array {
  const delivered = new Float64Array(source + 1).fill(Infinity);
  delivered[source] = 0;
  relax(forwardMoves(links), cost, delivered);
  return Float64Array.from(links, ({ from, to }, at) =>
    delivered[from]! < Infinity ? delivered[from]! + cost[at]! - delivered[to]! : Number.NaN,
  );
}

/** Enough for any ranking that a person would read; ties could otherwise make the search exponential. */
const MOST_STEPS = 20_000;

/** Finds the cheapest routes from the source to a node, each as its links in order. None visits a node twice or a NaN link. */
export function routeFinder(
  links: readonly Link[],
  extra: Float64Array,
  source: number,
): (destination: number, count: number) => number[][] {
  const into = Array.from({ length: source }, (): number[] => []);
  links.forEach(({ to, capacity }, at) => {
    if (capacity > 0 && !Number.isNaN(extra[at])) into[to]!.push(at);
  });
  return (destination, count) => {
    const routes: number[][] = [];
    // Ends of routes, grown backwards and kept with the cheapest last.
    const waiting = [{ start: destination, route: [] as number[], cost: 0 }];
    for (let step = 0; step < MOST_STEPS && routes.length < count && waiting.length > 0; step++) {
      const { start, route, cost } = waiting.pop()!;
      if (start === source) routes.push(route);
      for (const link of into[start] ?? []) {
        const { from } = links[link]!;
        if (route.some((later) => links[later]!.to === from)) continue;
        const longer = { start: from, route: [link, ...route], cost: cost + extra[link]! };
        waiting.splice(waiting.findLastIndex((other) => other.cost >= longer.cost - SLACK) + 1, 0, longer);
      }
    }
    return routes;
  };
}

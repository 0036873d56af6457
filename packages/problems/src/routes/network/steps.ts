import { InputError, type Trip } from "@quantile-io/core";
import type { Decision } from "@quantile-io/learner/internal";
import { decisionOf, type Ends } from "./forward.js";
import type { Network } from "./network.js";

/** A trip in a network's numbers. */
export interface Steps extends Ends {
  readonly nodes: readonly number[];
  /** For each step, the roads that it may have taken: one, unless the trip names only nodes and the roads are parallel. */
  readonly roads: readonly (readonly number[])[];
}

/** Throws an `InputError` unless the trip follows the roads. `position` counts from 0. */
export function stepsOf(network: Network, trip: Trip, position: number): Steps {
  const refuse = (reason: string): never => {
    const line = trip?.line;
    throw new InputError(line === undefined ? `trip ${position + 1}: ${reason}` : reason, {
      input: "observations",
      line,
    });
  };
  if (!Array.isArray(trip?.path) || trip.path.length === 0) refuse('give its nodes in order, as { path: ["a", "b"] }');
  const { path, roads: taken } = trip;
  const nodes = path.map((node) => network.numberOf(node) ?? refuse(`no road begins or ends at "${node}"`));
  const roads = nodes.slice(1).map((to, step) => {
    const possible = network.between(nodes[step]!, to).filter((road) => !taken || road === taken[step]);
    return possible.length > 0
      ? possible
      : refuse(`there is no ${taken ? "such " : ""}road from "${path[step]}" to "${path[step + 1]}"`);
  });
  return { from: nodes[0]!, to: nodes.at(-1)!, nodes, roads };
}

/** The trip without the steps between two visits to one node. No cheapest route has such a loop. */
export function withoutLoops(steps: Steps): Steps {
  const lastVisit = new Map(steps.nodes.map((node, at) => [node, at]));
  if (lastVisit.size === steps.nodes.length) return steps;
  const [nodes, roads] = [[steps.from], [] as (readonly number[])[]];
  for (let at = lastVisit.get(steps.from)!; at < steps.roads.length; at = lastVisit.get(steps.nodes[at + 1]!)!) {
    roads.push(steps.roads[at]!);
    nodes.push(steps.nodes[at + 1]!);
  }
  return { ...steps, nodes, roads };
}

/** The roads of a trip that takes the cheapest wherever it may have taken several. */
export const cheapestRoads = ({ roads }: Steps, cost: Float64Array): number[] =>
  roads.map((possible) => possible.reduce((best, road) => (cost[road]! < cost[best]! ? road : best)));

/** A trip with no loops as the learner's record: 1 for each road that it took, and a gap for each that it may have taken. */
export function recordOf({ roads }: Steps): Decision {
  const { columns, values } = decisionOf(roads.flat());
  const unsure = new Set(roads.filter(({ length }) => length > 1).flat());
  return { columns, values: values.map((value, t) => (unsure.has(columns[t]!) ? Number.NaN : value)) };
}

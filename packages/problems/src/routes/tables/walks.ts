// Follows a list of names through a network, as nodes or as roads.

import type { Trip } from "@quantile-io/core";
import { suggest } from "@quantile-io/core";
import { NameIndex, quote } from "@quantile-io/io/internal";
import type { Network } from "../network/network.js";
import { keptName } from "./cells.js";

/** Why a list of names is no trip. `at` is a position in the list. */
export interface Break {
  readonly at: number;
  /** It takes a while to find a name to suggest, and most breaks are never told. */
  reason(): string;
}

export type Walk = Pick<Trip, "path" | "roads"> | Break;

export const isBreak = (walk: Walk): walk is Break => "reason" in walk;

export class Walker {
  readonly #nodes: NameIndex;
  readonly #roadNames: NameIndex;
  readonly #roads = new Map<string, number[]>();

  constructor(private readonly network: Network) {
    this.#nodes = new NameIndex(network.nodes);
    network.roads.forEach(({ name }, road) => {
      if (name !== undefined) this.#roads.get(name)?.push(road) ?? this.#roads.set(name, [road]);
    });
    this.#roadNames = new NameIndex(this.#roads.keys());
  }

  /** The node's name as the roads spell it. */
  nodeNamed(typed: string): string | undefined {
    return onlyMatch(this.#nodes, typed);
  }

  knows(typed: string): boolean {
    return this.nodeNamed(typed) !== undefined || onlyMatch(this.#roadNames, typed) !== undefined;
  }

  byNodes(names: readonly string[]): Walk {
    const { network } = this;
    const path: string[] = [];
    for (const [at, typed] of names.entries()) {
      const node = this.nodeNamed(typed);
      if (node === undefined) {
        return {
          at,
          reason: () =>
            `no road begins or ends at ${quote(typed)}${suggest(typed, network.nodes) || "; add its roads"}`,
        };
      }
      path.push(node);
      if (at === 0 || node === path.at(-2)) {
        // A log may repeat the node at which a traveller waits.
        if (at > 0) path.pop();
        continue;
      }
      const [from, to] = [network.numberOf(path.at(-2)!)!, network.numberOf(node)!];
      if (network.between(from, to).length > 0) continue;
      const remedy =
        network.between(to, from).length > 0
          ? "one leads the other way, so add it or set `twoWay`"
          : "add it, or correct the trip";
      return { at, reason: () => `there is no road from ${quote(path.at(-2)!)} to ${quote(node)}; ${remedy}` };
    }
    return { path };
  }

  /** Where roads share a name or are two-way, each start is tried in turn. `start` settles it. */
  byRoads(names: readonly string[], start?: string): Walk {
    const { network } = this;
    const options: number[][] = [];
    for (const [at, typed] of names.entries()) {
      const roads = this.#roads.get(onlyMatch(this.#roadNames, typed) ?? "");
      if (!roads)
        return {
          at,
          reason: () => `there is no road ${quote(typed)}${suggest(typed, this.#roads.keys()) || "; add it"}`,
        };
      options.push(roads);
    }
    const given = network.numberOf(this.nodeNamed(start ?? "") ?? "");
    const starts =
      given === undefined ? options[0]!.flatMap((road) => [network.tails[road]!, network.heads[road]!]) : [given];
    let furthest: Break | undefined;
    for (const node of new Set(starts)) {
      const walk = this.#follow(node, options, names);
      if (!isBreak(walk)) return walk;
      if (!furthest || walk.at > furthest.at) furthest = walk;
    }
    return furthest!;
  }

  #follow(start: number, options: readonly (readonly number[])[], names: readonly string[]): Walk {
    const { network } = this;
    const nodes = [start];
    const roads: number[] = [];
    for (const [at, alike] of options.entries()) {
      const here = nodes.at(-1)!;
      const open = alike.filter((road) => network.across(road, here) !== undefined);
      // Along a street whose parts share a name, going on is likelier than turning back.
      const road = open.find((other) => network.across(other, here) !== nodes.at(-2)) ?? open[0];
      if (road === undefined) {
        const reason = `the road ${quote(names[at]!)} does not begin at ${quote(network.nodes[here]!)}, where the trip has come to`;
        return { at, reason: () => `${reason}; add the roads between, or set \`twoWay\` if it leads both ways` };
      }
      roads.push(road);
      nodes.push(network.across(road, here)!);
    }
    return { path: nodes.map((node) => network.nodes[node]!), roads };
  }
}

function onlyMatch(index: NameIndex, typed: string): string | undefined {
  if (index.names.has(typed)) return typed;
  const matches = index.matches(keptName(typed));
  return matches.length === 1 ? matches[0] : undefined;
}

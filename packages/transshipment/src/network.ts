import { type ByName, InputError, type Model } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";

/** A place that makes goods, takes them, passes them on, or several of these. */
export interface NetworkNode {
  readonly name: string;
  /** The most that it can make, which may be `Infinity`. Absent where it makes nothing. */
  readonly supply?: number;
  /** What it usually takes, which stands wherever no other demand is given. */
  readonly demand?: number;
  /** The true cost of making one unit. Only the simulator and the error measures read it. */
  readonly cost?: number;
}

export interface Arc {
  readonly from: string;
  readonly to: string;
  /** Default "FROM->TO". Parallel arcs need names. */
  readonly name?: string;
  /** Default: no limit. */
  readonly capacity?: number;
  /** The true cost of moving one unit. Only the simulator and the error measures read it. */
  readonly cost?: number;
}

export interface Network {
  readonly nodes: readonly NetworkNode[];
  readonly arcs: readonly Arc[];
}

/** A variable of the model: an arc, or production as an arc from one common source. Nodes are given by position. */
export interface Link {
  readonly name: string;
  /** The number of nodes stands for the source. */
  readonly from: number;
  readonly to: number;
  readonly capacity: number;
  readonly cost: number | undefined;
}

export const arcName = ({ name, from, to }: Arc): string => name ?? `${from}->${to}`;
export const productionName = (node: string): string => `make ${node}`;
export const demandName = (node: string): string => `demand ${node}`;

/** A variable for each supplier, named "make NODE", and for each arc; and a row for each node that balances its flows. */
export function networkModel(network: Network): Model {
  const links = linksOf(network);
  const terms = network.nodes.map((): [string, number][] => []);
  for (const { name, from, to } of links) {
    terms[from]?.push([name, -1]);
    terms[to]!.push([name, 1]);
  }
  return {
    name: "transshipment",
    sense: "minimize",
    objective: trueCosts(links) ?? {},
    variables: links.map(({ name, capacity }) => ({ name, lower: 0, upper: capacity < Infinity ? capacity : null })),
    constraints: network.nodes.map(({ name, demand = 0 }, at) => ({
      name,
      coefficients: Object.fromEntries(terms[at]!),
      lower: demand,
      upper: demand,
    })),
  };
}

/** Production first, and then the arcs. Throws an `InputError` unless the network is well formed. */
export function linksOf(network: Network): Link[] {
  if (!Array.isArray(network?.nodes) || !Array.isArray(network.arcs)) refuse("give lists of nodes and arcs");
  const { nodes, arcs } = network as Network;
  const positions = new Map<string, number>();
  for (const node of nodes) {
    refuse(nodeFault(node, positions));
    positions.set(node.name, positions.size);
  }
  const links = nodes.flatMap(({ name, supply, cost }, to): Link[] =>
    supply === undefined ? [] : [{ name: productionName(name), from: nodes.length, to, capacity: supply, cost }],
  );
  if (links.length === 0) refuse("no node has a supply; give the most that each supplier can make");
  if (arcs.length === 0) refuse("there are no arcs; give at least one");
  const taken = new Set(links.map(({ name }) => name));
  for (const arc of arcs) {
    refuse(arcFault(arc, positions, taken));
    const { from, to, capacity = Infinity, cost } = arc;
    taken.add(arcName(arc));
    links.push({ name: arcName(arc), from: positions.get(from)!, to: positions.get(to)!, capacity, cost });
  }
  return links;
}

/** By variable, where every one is known. */
export function trueCosts(links: readonly Link[]): ByName | undefined {
  if (links.some(({ cost }) => cost === undefined)) return undefined;
  return Object.fromEntries(links.map(({ name, cost }) => [name, cost!]));
}

/** Values by variable, parted into the arcs' and the suppliers'. */
export function byPart<T>(
  { nodes, arcs }: Network,
  valueFor: (variable: string) => T,
): { flows: Record<string, T>; production: Record<string, T> } {
  const suppliers = nodes.filter(({ supply }) => supply !== undefined);
  return {
    flows: Object.fromEntries(arcs.map(arcName).map((name) => [name, valueFor(name)])),
    production: Object.fromEntries(suppliers.map(({ name }) => [name, valueFor(productionName(name))])),
  };
}

type Names = { has(name: string): boolean; keys(): Iterable<string> };

/** What is wrong with a node, given those before it, if anything. */
export function nodeFault({ name, supply, demand, cost }: NetworkNode, earlier: Names): string | undefined {
  if (typeof name !== "string" || name === "") return "a node has no name; give it one";
  if (earlier.has(name)) return `the node "${name}" is listed twice; remove or rename one`;
  return (
    amountFault(name, "supply", supply, true) ?? amountFault(name, "demand", demand) ?? amountFault(name, "cost", cost)
  );
}

/** What is wrong with an arc, given the nodes and the variables' names so far, if anything. */
export function arcFault(arc: Arc, nodes: Names, taken: Names): string | undefined {
  const stray = [arc.from, arc.to].map(String).find((end) => !nodes.has(end));
  if (stray === "") return "an arc lacks an end; name the node that it comes from and the one that it goes to";
  if (stray !== undefined)
    return `"${stray}" is not among the nodes${suggest(stray, nodes.keys()) || "; add it to them"}`;
  const name = arcName(arc);
  if (arc.from === arc.to) return `"${name}" leads from a node to itself; remove it`;
  if (taken.has(name)) return `the name "${name}" is used twice; remove one arc, or give each its own name`;
  return amountFault(name, "capacity", arc.capacity, true) ?? amountFault(name, "cost", arc.cost);
}

function amountFault(owner: string, what: string, value: number | undefined, endless = false): string | undefined {
  if (value === undefined || (typeof value === "number" && value >= 0 && (endless || value < Infinity)))
    return undefined;
  return `the ${what} of "${owner}" is ${value}; give a number, 0 or more`;
}

function refuse(reason: string | undefined): void {
  if (reason !== undefined) throw new InputError(reason, { input: "model" });
}

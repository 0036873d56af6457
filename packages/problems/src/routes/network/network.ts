import type { Road } from "@quantile-io/core";
import { InputError } from "@quantile-io/core";

/** The arcs that leave each node: those of node v stand from `first[v]` to before `first[v + 1]`. */
export interface Arcs {
  readonly first: Int32Array;
  readonly node: Int32Array;
  readonly road: Int32Array;
}

/** Roads as a graph of numbered nodes. A two-way road is one variable, and has an arc in each direction. */
export class Network {
  readonly nodes: readonly string[];
  readonly out: Arcs;
  /** The same arcs, reversed. */
  readonly into: Arcs;
  /** Each road's nodes, as the table gives them. */
  readonly tails: Int32Array;
  readonly heads: Int32Array;
  readonly #numbers = new Map<string, number>();
  #roadNames: string[] | undefined;

  constructor(readonly roads: readonly Road[]) {
    if (!Array.isArray(roads) || roads.length === 0) throw new InputError("there are no roads; give a list of them");
    const numbered = (node: string, road: number): number => {
      if (typeof node !== "string" || node === "")
        throw new InputError(`road ${road + 1} needs the names "from" and "to"`);
      if (!this.#numbers.has(node)) this.#numbers.set(node, this.#numbers.size);
      return this.#numbers.get(node)!;
    };
    this.tails = Int32Array.from(roads, (road, j) => numbered(road?.from, j));
    this.heads = Int32Array.from(roads, (road, j) => numbered(road.to, j));
    this.nodes = [...this.#numbers.keys()];
    this.out = this.#arcs(this.tails, this.heads);
    this.into = this.#arcs(this.heads, this.tails);
  }

  numberOf(node: string): number | undefined {
    return this.#numbers.get(node);
  }

  /** The roads that lead from one node straight to another. */
  between(from: number, to: number): number[] {
    const { first, node, road } = this.out;
    const found: number[] = [];
    for (let arc = first[from]!; arc < first[from + 1]!; arc++) if (node[arc] === to) found.push(road[arc]!);
    return found;
  }

  /** Where a road leads from this node, if it can be entered there. */
  across(road: number, from: number): number | undefined {
    if (this.tails[road] === from) return this.heads[road];
    return this.roads[road]!.twoWay && this.heads[road] === from ? this.tails[road] : undefined;
  }

  /** A name for each road that no other has: its own, or else one such as "a>b". */
  get roadNames(): readonly string[] {
    this.#roadNames ??= distinctNames(this.roads);
    return this.#roadNames;
  }

  #arcs(tails: Int32Array, heads: Int32Array): Arcs {
    const eachArc = (visit: (tail: number, head: number, road: number) => void): void => {
      this.roads.forEach(({ twoWay }, j) => {
        visit(tails[j]!, heads[j]!, j);
        if (twoWay && tails[j] !== heads[j]) visit(heads[j]!, tails[j]!, j);
      });
    };
    const first = new Int32Array(this.nodes.length + 1);
    eachArc((tail) => first[tail + 1]!++);
    for (let v = 0; v < this.nodes.length; v++) first[v + 1]! += first[v]!;
    const next = first.slice();
    const [node, road] = [new Int32Array(first.at(-1)!), new Int32Array(first.at(-1)!)];
    eachArc((tail, head, j) => {
      node[next[tail]!] = head;
      road[next[tail]!++] = j;
    });
    return { first, node, road };
  }
}

function distinctNames(roads: readonly Road[]): string[] {
  const uses = new Map<string | undefined, number>();
  for (const { name } of roads) uses.set(name, (uses.get(name) ?? 0) + 1);
  const taken = new Set(uses.keys());
  return roads.map(({ name, from, to }) => {
    if (name !== undefined && uses.get(name) === 1) return name;
    const stem = `${name === undefined ? "" : `${name} `}${from}>${to}`;
    let fresh = stem;
    for (let count = 2; taken.has(fresh); count++) fresh = `${stem}#${count}`;
    taken.add(fresh);
    return fresh;
  });
}

// Dijkstra's method from both ends at once. It stops when the two searches have met, so its work depends on the length
// of the route and not on the size of the town.
import type { Arcs, Network } from "./network.js";

/** A way through a network, by the numbers of its nodes and of the roads between them. */
export interface Route {
  readonly nodes: readonly number[];
  readonly roads: readonly number[];
}

export class Dijkstra {
  readonly #forward: Search;
  readonly #backward: Search;

  constructor({ out, into }: Network) {
    this.#forward = new Search(out);
    this.#backward = new Search(into);
  }

  /** The cheapest route, or `undefined` where there is none. A cost below 0 counts as 0, and an infinite one closes its road. */
  route(from: number, to: number, cost: Float64Array): Route | undefined {
    const [forward, backward] = [this.#forward, this.#backward];
    forward.begin(from);
    backward.begin(to);
    const meeting = { node: from, length: from === to ? 0 : Infinity };
    while (forward.radius + backward.radius < meeting.length) {
      if (forward.queued <= backward.queued) forward.settle(cost, backward, meeting);
      else backward.settle(cost, forward, meeting);
    }
    if (meeting.length === Infinity) return undefined;
    const [back, on] = [forward.trace(meeting.node), backward.trace(meeting.node)];
    return {
      nodes: [...back.nodes.reverse(), meeting.node, ...on.nodes],
      roads: [...back.roads.reverse(), ...on.roads],
    };
  }
}

/** A search from one end. Its buffers serve every route: only the nodes that the last one reached are cleared. */
class Search {
  /** The entries of a binary heap. A node that comes nearer is queued again, and its older entry is skipped. */
  queued = 0;
  readonly #keys: Float64Array;
  readonly #queue: Int32Array;
  readonly #distance: Float64Array;
  readonly #previous: Int32Array;
  readonly #via: Int32Array;
  readonly #reached: Int32Array;
  #reachedCount = 0;

  constructor(private readonly arcs: Arcs) {
    const count = arcs.first.length - 1;
    this.#keys = new Float64Array(arcs.node.length + 1);
    this.#queue = new Int32Array(arcs.node.length + 1);
    this.#distance = new Float64Array(count).fill(Infinity);
    this.#previous = new Int32Array(count);
    this.#via = new Int32Array(count);
    this.#reached = new Int32Array(count);
  }

  /** No node that is still to be settled is nearer than this. */
  get radius(): number {
    return this.queued > 0 ? this.#keys[0]! : Infinity;
  }

  begin(start: number): void {
    for (let t = 0; t < this.#reachedCount; t++) this.#distance[this.#reached[t]!] = Infinity;
    this.#reached[0] = start;
    this.#reachedCount = 1;
    this.#distance[start] = 0;
    this.#previous[start] = -1;
    this.queued = 0;
    this.#push(start, 0);
  }

  /** Settles the nearest node, and keeps in `meeting` the best node that both searches have reached. */
  settle(cost: Float64Array, other: Search, meeting: { node: number; length: number }): void {
    const { first, node, road } = this.arcs;
    const distance = this.#distance;
    const length = this.#keys[0]!;
    const tail = this.#pop();
    if (length > distance[tail]!) return;
    for (let arc = first[tail]!, end = first[tail + 1]!; arc < end; arc++) {
      const head = node[arc]!;
      const step = cost[road[arc]!]!;
      const further = step > 0 ? length + step : length;
      if (further >= distance[head]!) continue;
      if (distance[head] === Infinity) this.#reached[this.#reachedCount++] = head;
      distance[head] = further;
      this.#previous[head] = tail;
      this.#via[head] = road[arc]!;
      this.#push(head, further);
      const whole = further + other.#distance[head]!;
      if (whole < meeting.length) {
        meeting.length = whole;
        meeting.node = head;
      }
    }
  }

  /** The way back from a node to the start, without that node. */
  trace(from: number): { nodes: number[]; roads: number[] } {
    const [nodes, roads]: [number[], number[]] = [[], []];
    for (let v = from; this.#previous[v]! >= 0; v = this.#previous[v]!) {
      nodes.push(this.#previous[v]!);
      roads.push(this.#via[v]!);
    }
    return { nodes, roads };
  }

  #push(node: number, key: number): void {
    const keys = this.#keys;
    const queue = this.#queue;
    let at = this.queued++;
    for (let parent = (at - 1) >> 1; at > 0 && keys[parent]! > key; parent = (at - 1) >> 1) {
      keys[at] = keys[parent]!;
      queue[at] = queue[parent]!;
      at = parent;
    }
    keys[at] = key;
    queue[at] = node;
  }

  #pop(): number {
    const keys = this.#keys;
    const queue = this.#queue;
    const nearest = queue[0]!;
    const last = --this.queued;
    const key = keys[last]!;
    let at = 0;
    for (let child = 1; child < last; child = 2 * at + 1) {
      if (child + 1 < last && keys[child + 1]! < keys[child]!) child++;
      if (keys[child]! >= key) break;
      keys[at] = keys[child]!;
      queue[at] = queue[child]!;
      at = child;
    }
    keys[at] = key;
    queue[at] = queue[last]!;
    return nearest;
  }
}

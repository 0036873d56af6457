/** An order in which to eliminate a symmetric matrix's rows, and where its factor is then not zero. */
export interface Ordering {
  /** The rows, in the order of their elimination. */
  readonly order: Int32Array;
  /** For each position in that order, the later positions that its column of the factor holds, ascending. */
  readonly below: readonly Int32Array[];
  /** The multiplications in one factorisation. */
  readonly work: number;
}

/** The minimum degree ordering of a graph, which it uses up. `undefined` where the factor takes more than `mostWork`. */
export function minimumDegree(neighbours: Set<number>[], mostWork: number): Ordering | undefined {
  const left = new Set(neighbours.keys());
  const order: number[] = [];
  let work = 0;
  let isClique = false;
  while (left.size > 0) {
    let next = -1;
    for (const node of left) if (next < 0 || neighbours[node]!.size < neighbours[next]!.size) next = node;
    left.delete(next);
    order.push(next);
    const joined = neighbours[next]!;
    work += (joined.size * (joined.size + 1)) / 2;
    if (work > mostWork) return undefined;
    isClique ||= joined.size === left.size;
    for (const node of joined) {
      const own = neighbours[node]!;
      own.delete(next);
      if (!isClique) for (const other of joined) if (other !== node) own.add(other);
    }
  }
  const position = new Int32Array(order.length);
  for (const [at, node] of order.entries()) position[node] = at;
  const below = order.map((node) => Int32Array.from(neighbours[node]!, (other) => position[other]!).sort());
  return { order: Int32Array.from(order), below, work };
}

/** A division of a table's rows into parts, numbered from 0 in the order of their first rows. */
export interface Partition {
  /** By row. */
  readonly parts: Int32Array;
  readonly count: number;
}

export function onePart(rows: number): Partition {
  return { parts: new Int32Array(rows), count: 1 };
}

/** The partition in which rows stay together only if they do in both. It takes linear time. */
export function refine(one: Partition, other: Partition): Partition {
  if (one.count === 1) return other;
  if (other.count === 1) return one;
  const { length } = one.parts;
  // Each part of `one` as a linked list of its rows, in order.
  const heads = new Int32Array(one.count).fill(-1);
  const next = new Int32Array(length);
  for (let row = length - 1; row >= 0; row--) {
    next[row] = heads[one.parts[row]!]!;
    heads[one.parts[row]!] = row;
  }
  const parts = new Int32Array(length);
  const leaders = new Int32Array(other.count).fill(-1);
  for (const [part, head] of heads.entries()) {
    for (let row = head; row >= 0; row = next[row]!) {
      const leader = leaders[other.parts[row]!]!;
      if (leader < 0 || one.parts[leader] !== part) leaders[other.parts[row]!] = row;
      parts[row] = leaders[other.parts[row]!]!;
    }
  }
  // Each row now points to the first row of its part, which comes no later than itself.
  let count = 0;
  for (let row = 0; row < length; row++) parts[row] = parts[row] === row ? count++ : parts[parts[row]!]!;
  return { parts, count };
}

export function firstRowsOf({ parts, count }: Partition): Int32Array {
  const firsts = new Int32Array(count);
  for (let row = parts.length - 1; row >= 0; row--) firsts[parts[row]!] = row;
  return firsts;
}

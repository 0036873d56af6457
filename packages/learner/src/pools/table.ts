import type { Alternative, Pool } from "./pool.js";

/**
 * Some pools as flat arrays, for the losses' hot loops. Groups hold rows, rows hold alternatives, and
 * alternatives hold the entries of their gradients; each `...Starts` array ends with the total.
 */
export interface Table {
  /** A group's rows have one decision maker. */
  readonly groupStarts: Int32Array;
  readonly rowStarts: Int32Array;
  readonly entryStarts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** For each alternative, from 0 to 1: how well it explains its row. */
  readonly matches: Float64Array;
  /** For each alternative: how far it lies from the row's origin, in the variables' sizes. */
  readonly lengths: Float64Array;
}

export type Matcher = (pool: Pool) => (alternative: Alternative) => number;

export function tableOf(groups: readonly (readonly Pool[])[], matcherOf: Matcher = (pool) => pool.matcher()): Table {
  const pools = groups.flat();
  const rowStarts = startsOf(pools.map(({ size }) => size));
  const count = rowStarts.at(-1)!;
  const entries = pools.reduce((sum, { gradients }) => sum + gradients.entries, 0);
  const [entryStarts, columns] = [new Int32Array(count + 1), new Int32Array(entries)];
  const [values, matches, lengths] = [new Float64Array(entries), new Float64Array(count), new Float64Array(count)];
  pools.forEach((pool, k) => {
    const { gradients } = pool;
    const first = rowStarts[k]!;
    const offset = entryStarts[first]!;
    columns.set(gradients.columns.subarray(0, gradients.entries), offset);
    values.set(gradients.values.subarray(0, gradients.entries), offset);
    lengths.set(pool.lengths, first);
    const match = matcherOf(pool);
    for (let a = 0; a < gradients.count; a++) {
      matches[first + a] = match(a);
      entryStarts[first + a + 1] = offset + gradients.starts[a + 1]!;
    }
  });
  const groupStarts = startsOf(groups.map(({ length }) => length));
  return { groupStarts, rowStarts, entryStarts, columns, values, matches, lengths };
}

/** The running sums from 0, which end with the total. */
export function startsOf(counts: readonly number[]): Int32Array {
  const starts = new Int32Array(counts.length + 1);
  for (let at = 0; at < counts.length; at++) starts[at + 1] = starts[at]! + counts[at]!;
  return starts;
}

export const rowCount = (table: Table): number => table.rowStarts.length - 1;

/** What alternatives `from` to `to` cost, each beside its row's origin. */
export function costsOf(
  table: Table,
  weights: Float64Array,
  costs: Float64Array = new Float64Array(table.matches.length),
  from = 0,
  to = costs.length,
): Float64Array {
  const { entryStarts, columns, values } = table;
  for (let a = from, t = entryStarts[from]!; a < to; a++) {
    let cost = 0;
    for (const end = entryStarts[a + 1]!; t < end; t++) cost += values[t]! * weights[columns[t]!]!;
    costs[a] = cost;
  }
  return costs;
}

/** Adds `factor` times an alternative's gradient to a vector. */
export function addGradient(
  { entryStarts, columns, values }: Table,
  alternative: number,
  factor: number,
  sum: Float64Array,
): void {
  for (let t = entryStarts[alternative]!, end = entryStarts[alternative + 1]!; t < end; t++)
    sum[columns[t]!]! += factor * values[t]!;
}

/** A row's cheapest alternative. A tie goes to the worse match, so that a cost of zero explains nothing. */
export function cheapestIn({ rowStarts, matches }: Table, costs: Float64Array, row: number): number {
  let best = rowStarts[row]!;
  let least = costs[best]!;
  for (let a = best + 1, end = rowStarts[row + 1]!; a < end; a++) {
    if (costs[a]! <= least && (costs[a]! < least || matches[a]! < matches[best]!)) {
      best = a;
      least = costs[a]!;
    }
  }
  return best;
}

/** How well each row's cheapest alternative explains it. The alternatives' costs go `into` an array, if one is given. */
export function matchesOf(table: Table, weights: Float64Array, into?: Float64Array): Float64Array {
  const costs = costsOf(table, weights, into);
  const matches = new Float64Array(rowCount(table));
  for (let k = 0; k < matches.length; k++) matches[k] = table.matches[cheapestIn(table, costs, k)]!;
  return matches;
}

/** The same rows, with only the alternatives that are marked. */
export function partOf(whole: Table, isKept: Uint8Array): Table {
  let [count, entries] = [0, 0];
  for (let a = 0; a < isKept.length; a++) {
    if (!isKept[a]) continue;
    count++;
    entries += whole.entryStarts[a + 1]! - whole.entryStarts[a]!;
  }
  const [rowStarts, entryStarts] = [new Int32Array(whole.rowStarts.length), new Int32Array(count + 1)];
  const [columns, values] = [new Int32Array(entries), new Float64Array(entries)];
  const [matches, lengths] = [new Float64Array(count), new Float64Array(count)];
  for (let k = 0, kept = 0, t = 0; k + 1 < rowStarts.length; rowStarts[++k] = kept) {
    for (let a = whole.rowStarts[k]!, last = whole.rowStarts[k + 1]!; a < last; a++) {
      if (!isKept[a]) continue;
      for (let s = whole.entryStarts[a]!, end = whole.entryStarts[a + 1]!; s < end; s++, t++) {
        columns[t] = whole.columns[s]!;
        values[t] = whole.values[s]!;
      }
      matches[kept] = whole.matches[a]!;
      lengths[kept] = whole.lengths[a]!;
      entryStarts[++kept] = t;
    }
  }
  return { groupStarts: whole.groupStarts, rowStarts, entryStarts, columns, values, matches, lengths };
}

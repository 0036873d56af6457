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
  const rows = pools.map((pool) => pool.alternatives);
  const rowStarts = startsOf(rows.map(({ length }) => length));
  const count = rowStarts.at(-1)!;
  const entries = rows.reduce((sum, row) => row.reduce((more, { gradient }) => more + gradient.columns.length, sum), 0);
  const [entryStarts, columns] = [new Int32Array(count + 1), new Int32Array(entries)];
  const [values, matches, lengths] = [new Float64Array(entries), new Float64Array(count), new Float64Array(count)];
  let [a, t] = [0, 0];
  rows.forEach((row, k) => {
    const match = matcherOf(pools[k]!);
    for (const alternative of row) {
      const { gradient } = alternative;
      for (let at = 0; at < gradient.columns.length; at++, t++) {
        columns[t] = gradient.columns[at]!;
        values[t] = gradient.values[at]!;
      }
      matches[a] = match(alternative);
      lengths[a] = alternative.length;
      entryStarts[++a] = t;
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

/** Each row's cheapest alternative. A tie goes to the worse match, so that a cost of zero explains nothing. */
export function choicesOf(table: Table, weights: Float64Array): Int32Array {
  const { rowStarts, matches } = table;
  const costs = costsOf(table, weights);
  return rowStarts.subarray(0, -1).map((start, k) => {
    let best = start;
    for (let a = start + 1; a < rowStarts[k + 1]!; a++) {
      if (costs[a]! < costs[best]! || (costs[a] === costs[best] && matches[a]! < matches[best]!)) best = a;
    }
    return best;
  });
}

/** How well each row's cheapest alternative explains it. */
export const matchesOf = (table: Table, weights: Float64Array): Float64Array =>
  Float64Array.from(choicesOf(table, weights), (a) => table.matches[a]!);

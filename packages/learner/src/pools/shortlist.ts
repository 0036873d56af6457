// At a low temperature, few of a row's alternatives have any chance. A descent then needs to read only those.
import { tuning } from "../tuning.js";
import { costsOf, type Table } from "./table.js";

const { reach, least, leastMatch, worthwhile } = tuning.shortlist;

/** The alternatives that are nearly cheapest under some weights so far, and those that explain their rows. */
export class Shortlist {
  private readonly isListed: Uint8Array;

  constructor(private readonly whole: Table) {
    this.isListed = new Uint8Array(whole.matches.length);
  }

  /** Adds those of these weights, and gives the table of all that are listed. */
  around(weights: Float64Array): Table {
    const { whole, isListed } = this;
    const { rowStarts, matches } = whole;
    if (matches.length * worthwhile <= least * rowStarts.length) return whole;
    const costs = costsOf(whole, weights);
    const cheapest = new Float64Array(least);
    let count = 0;
    for (let k = 0; k + 1 < rowStarts.length; k++) {
      cheapest.fill(Infinity);
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) insert(cheapest, costs[a]!);
      const most = Math.max(cheapest[0]! + reach, cheapest[least - 1]!);
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) {
        if (costs[a]! <= most || matches[a]! > leastMatch) isListed[a] = 1;
        count += isListed[a]!;
      }
    }
    return count > worthwhile * matches.length ? whole : this.table(count);
  }

  private table(count: number): Table {
    const { whole, isListed } = this;
    let entries = 0;
    for (let a = 0; a < isListed.length; a++)
      if (isListed[a]) entries += whole.entryStarts[a + 1]! - whole.entryStarts[a]!;
    const [rowStarts, entryStarts] = [new Int32Array(whole.rowStarts.length), new Int32Array(count + 1)];
    const [columns, values] = [new Int32Array(entries), new Float64Array(entries)];
    const [matches, lengths] = [new Float64Array(count), new Float64Array(count)];
    for (let k = 0, kept = 0, t = 0; k + 1 < rowStarts.length; rowStarts[++k] = kept) {
      for (let a = whole.rowStarts[k]!; a < whole.rowStarts[k + 1]!; a++) {
        if (!isListed[a]) continue;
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
}

/** Keeps the lowest values, in order. */
function insert(lowest: Float64Array, value: number): void {
  let at = lowest.length - 1;
  if (value >= lowest[at]!) return;
  for (; at > 0 && lowest[at - 1]! > value; at--) lowest[at] = lowest[at - 1]!;
  lowest[at] = value;
}

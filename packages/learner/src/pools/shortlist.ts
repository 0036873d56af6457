// At a low temperature, few of a row's alternatives have any chance. A descent then needs to read only those.
import { tuning } from "../tuning.js";
import { partOf, type Table } from "./table.js";

const { reach, least, leastMatch, worthwhile } = tuning.shortlist;

/** The alternatives that are nearly cheapest under some weights so far, and those that explain their rows. */
export class Shortlist {
  private readonly isListed: Uint8Array;

  constructor(private readonly whole: Table) {
    this.isListed = new Uint8Array(whole.matches.length);
  }

  /** Adds those of some weights, given by what each alternative costs under them, and gives the table of all that are listed. */
  around(costs: Float64Array, stretch = 1): Table {
    const { whole, isListed } = this;
    const { rowStarts, matches } = whole;
    if (matches.length * worthwhile <= least * rowStarts.length) return whole;
    const cheapest = new Float64Array(least);
    let count = 0;
    for (let k = 0; k + 1 < rowStarts.length; k++) {
      cheapest.fill(Infinity);
      const from = rowStarts[k]!;
      const to = rowStarts[k + 1]!;
      for (let a = from; a < to; a++) if (costs[a]! < cheapest[least - 1]!) insert(cheapest, costs[a]!);
      const most = Math.max(cheapest[0]! + reach / stretch, cheapest[least - 1]!);
      for (let a = from; a < to; a++) {
        if (costs[a]! <= most || matches[a]! > leastMatch) isListed[a] = 1;
        count += isListed[a]!;
      }
    }
    return count > worthwhile * matches.length ? whole : partOf(whole, isListed);
  }
}

/** Keeps the lowest values in order. The new one is below the last. */
function insert(lowest: Float64Array, value: number): void {
  let at = lowest.length - 1;
  for (; at > 0 && lowest[at - 1]! > value; at--) lowest[at] = lowest[at - 1]!;
  lowest[at] = value;
}

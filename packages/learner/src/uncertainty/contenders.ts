// The posterior is narrow, so few alternatives are ever a row's cheapest in it. A chain needs to read only those.
import { select } from "@quantile-io/core/internal";
import { cheapestIn, costsOf, partOf, type Table } from "../pools/table.js";

/** So many of the nearest changes of choice are listed at a time. */
const NEAREST = { least: 100, perDimension: 8 };
/** A change of choice that moves a row's log-likelihood by less than this is not worth following. */
const NEGLIGIBLE = 0.05;

/** Some rows, with the alternatives that may be their cheapest. */
export interface Contest {
  readonly table: Table;
  /** The log-likelihood of each alternative's row, were it chosen. */
  readonly logs: Float64Array;
}

/** The alternatives that some weights so far have chosen, or would choose after a small turn. */
export class Contenders {
  private readonly isListed: Uint8Array;
  /** The log-likelihood of each alternative's row, were it chosen and counted once. */
  private readonly logs: Float64Array;
  private readonly costs: Float64Array;
  private readonly turns: Float64Array;

  /** `floors` and `counts` have one for each row, and a count of 0 leaves a row out. */
  constructor(
    private readonly whole: Table,
    floors: Float64Array,
    private readonly counts: Float64Array,
    private readonly dimension: number,
  ) {
    const { matches, rowStarts } = whole;
    this.isListed = new Uint8Array(matches.length);
    this.logs = new Float64Array(matches.length);
    this.costs = new Float64Array(matches.length);
    this.turns = new Float64Array(matches.length);
    for (let k = 0; k < counts.length; k++)
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) this.logs[a] = Math.log(floors[k]! + matches[a]!);
  }

  /** The numbers that `flattery` reads. */
  get work(): number {
    return this.whole.values.length;
  }

  /** How much higher the log-likelihood of some weights is on the list than on the whole table. */
  flattery(weights: Float64Array): number {
    const { whole, isListed, logs, counts } = this;
    const { rowStarts } = whole;
    const costs = costsOf(whole, weights, this.costs);
    let sum = 0;
    for (let k = 0; k < counts.length; k++) {
      const chosen = cheapestIn(whole, costs, k);
      if (counts[k] === 0 || isListed[chosen]) continue;
      let listed = -1;
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++)
        if (isListed[a] && (listed < 0 || costs[a]! < costs[listed]!)) listed = a;
      sum += counts[k]! * (logs[listed]! - logs[chosen]!);
    }
    return sum;
  }

  /** Adds those of these weights, and gives the rows whose likelihood can change among all that are listed. */
  around(weights: Float64Array): Contest {
    const { whole, isListed, logs, counts, turns } = this;
    const { rowStarts, lengths } = whole;
    const costs = costsOf(whole, weights, this.costs);
    const choices = counts.map((_, k) => cheapestIn(whole, costs, k));
    turns.fill(Infinity);
    for (let k = 0; k < counts.length; k++) {
      const chosen = choices[k]!;
      for (let a = rowStarts[k]!; counts[k]! > 0 && a < rowStarts[k + 1]!; a++) {
        if (Math.abs(logs[a]! - logs[chosen]!) > NEGLIGIBLE)
          turns[a] = (costs[a]! - costs[chosen]!) / Math.max(lengths[a]!, lengths[chosen]!);
      }
    }
    const farthest = Math.min(
      select(turns.slice(), Math.min(turns.length - 1, NEAREST.least + NEAREST.perDimension * this.dimension)),
      Number.MAX_VALUE,
    );
    for (let k = 0; k < counts.length; k++) {
      // Whatever is cheaper than a near alternative competes with it.
      let reach = costs[choices[k]!]!;
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++)
        if (turns[a]! <= farthest && costs[a]! > reach) reach = costs[a]!;
      for (let a = rowStarts[k]!; counts[k]! > 0 && a < rowStarts[k + 1]!; a++) if (costs[a]! <= reach) isListed[a] = 1;
    }
    return this.contest();
  }

  private contest(): Contest {
    const { whole, isListed, logs, counts } = this;
    const { rowStarts } = whole;
    const isKept = isListed.slice();
    const kept: number[] = [];
    for (let k = 0; k < counts.length; k++) {
      const before = kept.length;
      let isOpen = false;
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) {
        if (!isListed[a]) continue;
        kept.push(counts[k]! * logs[a]!);
        isOpen ||= Math.abs(kept[kept.length - 1]! - kept[before]!) > NEGLIGIBLE * counts[k]!;
      }
      if (isOpen) continue;
      kept.length = before;
      isKept.fill(0, rowStarts[k], rowStarts[k + 1]);
    }
    return { table: partOf(whole, isKept), logs: new Float64Array(kept) };
  }
}

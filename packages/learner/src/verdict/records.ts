import { sumOf } from "@quantile-io/core/internal";
import type { Decision } from "../forward.js";
import type { Design } from "../validation/folds.js";

/** The recorded decisions, as the verdict and the score see them. Rows are known by their positions. */
export interface Records {
  /** The number of variables. */
  readonly size: number;
  readonly design: Design;
  /** In the user's units. It is called often, so it should keep what it works out. */
  recordOf(row: number): Decision;
  /** The same text for rows that are copies of each other. Without it, rows of one block with one record are. */
  keyOf?(row: number): string;
}

/** How many of the rows differ from each other. It stops counting at `enough`. */
export function distinctAmong(records: Records, rows: Iterable<number>, enough: number): number {
  const keys = new Set<string>();
  for (const row of rows) {
    if (keys.size >= enough) break;
    keys.add(records.keyOf?.(row) ?? `${records.design.blocks[row]} ${keyOf(records.recordOf(row))}`);
  }
  return keys.size;
}

const keys = new WeakMap<Decision, string>();

/** The same text for equal decisions. */
export function keyOf(decision: Decision): string {
  return (
    keys.get(decision) ?? keys.set(decision, `${decision.columns.join()} ${decision.values.join()}`).get(decision)!
  );
}

/** At most `most` rows, evenly spaced, in which each row stands about as often as its count says. */
export function sampleByCount(counts: Float64Array, most: number): number[] {
  const total = sumOf(counts);
  const used = counts.reduce((sum, count) => sum + Number(count > 0), 0);
  const step = total / Math.min(most, Math.max(used, Math.round(total)));
  const rows: number[] = [];
  let covered = 0;
  counts.forEach((count, row) => {
    covered += count;
    while ((rows.length + 0.5) * step < covered) rows.push(row);
  });
  return rows;
}

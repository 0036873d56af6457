import { median } from "@quantile-io/core/internal";
import type { Decision } from "../forward.js";
import { areBinary, columnsOf } from "./measures.js";
import { keyOf } from "./records.js";

/** The one decision that best stands for some records: their commonest if they are choices, and otherwise their median. */
export function typicalOf(records: readonly Decision[], isChoice = areBinary(records)): Decision {
  return isChoice ? commonestOf(records) : medianOf(records);
}

export function medianOf(records: readonly Decision[]): Decision {
  const entries = [...columnsOf(records)]
    .map(([j, column]) => [j, median(column) || 0] as const)
    .filter(([, value]) => value !== 0)
    .sort(([a], [b]) => a - b);
  return { columns: Int32Array.from(entries, ([j]) => j), values: Float64Array.from(entries, ([, value]) => value) };
}

/** Among equally common plans, as where no two are alike, it is the one that shares most with the rest. */
function commonestOf(records: readonly Decision[]): Decision {
  const keys = records.map(keyOf);
  const [votes, uses] = [new Map<string, number>(), new Map<number, number>()];
  for (const key of keys) votes.set(key, (votes.get(key) ?? 0) + 1);
  for (const { columns } of records) for (const j of columns) uses.set(j, (uses.get(j) ?? 0) + 1);
  const ranked = records.map((record, k) => ({
    record,
    votes: votes.get(keys[k]!)!,
    shared: record.columns.reduce((sum, j) => sum + 2 * uses.get(j)! - records.length, 0),
  }));
  const { columns, values } = ranked.sort((a, b) => b.votes - a.votes || b.shared - a.shared)[0]!.record;
  return { columns, values: values.map((value) => value || 0) };
}

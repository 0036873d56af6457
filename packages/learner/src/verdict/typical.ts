import { lowest, median, sparseOf } from "@quantile-io/core/internal";
import type { Decision } from "../forward.js";
import { Columns } from "./columns.js";
import { areBinary } from "./measures.js";
import { keyOf } from "./records.js";

/** The one decision that best stands for some records: their commonest if they are choices, and otherwise their median. */
export function typicalOf(records: readonly Decision[], isChoice = areBinary(records)): Decision {
  return isChoice ? commonestOf(records) : medianOf(records);
}

export function medianOf(records: readonly Decision[]): Decision {
  const columns = new Columns(records);
  return sparseOf(new Float64Array(columns.width).map((_, j) => median(columns.of(j) ?? []) || 0));
}

/** Among equally common plans, as where no two are alike, it is the one that shares most with the rest. */
function commonestOf(records: readonly Decision[]): Decision {
  const tallies = new Map<string, { readonly record: Decision; votes: number }>();
  for (const record of records) {
    const key = keyOf(record);
    (tallies.get(key) ?? tallies.set(key, { record, votes: 0 }).get(key)!).votes++;
  }
  const distinct = [...tallies.values()];
  const most = distinct.reduce((votes, one) => Math.max(votes, one.votes), 0);
  const commonest = distinct.filter(({ votes }) => votes === most).map(({ record }) => record);
  const uses = new Map<number, number>();
  for (const { record, votes } of commonest.length > 1 ? distinct : []) {
    for (const j of record.columns) uses.set(j, (uses.get(j) ?? 0) + votes);
  }
  const apart = ({ columns }: Decision): number =>
    columns.reduce((sum, j) => sum + records.length - 2 * uses.get(j)!, 0);
  const best = (commonest.length > 1 ? lowest(commonest, apart, 1) : commonest)[0]!;
  return best.values.includes(Number.NaN) ? { ...best, values: best.values.map((value) => value || 0) } : best;
}

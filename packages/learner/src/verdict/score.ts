import type { Score, VariableScore } from "@quantile-io/core";
import { paired } from "../decisions.js";
import { comparisonInWords } from "./comparison.js";
import type { Marks } from "./marks.js";
import type { Scorecard } from "./scorecard.js";

/** A scorecard of rows that the fit never saw, as `qio score` gives it. Without `names`, it leaves out the variables. */
export function scoreOf(card: Scorecard, names?: readonly string[]): Score {
  const rows = card.fit.list.length;
  const explanation = comparisonInWords(card, rows === 1 ? "one row" : `${rows} rows`);
  return { rows, ...card.figures, explanation, ...(names && { variables: byVariable(card, names) }) };
}

function byVariable(card: Scorecard, names: readonly string[]): Record<string, VariableScore> {
  const own = gapsOf(card, card.fit);
  const others = card.ranked().map(({ name, marks }) => [name, gapsOf(card, marks)] as const);
  const entries = names.flatMap((name, j) => {
    const [error, bias] = [own.errorOf(j), own.biasOf(j)];
    const baselines = Object.fromEntries(others.map(([baseline, gaps]) => [baseline, gaps.errorOf(j)]));
    return error === null || bias === null ? [] : [[name, { error, bias, baselines }] as const];
  });
  return Object.fromEntries(entries);
}

/** Each variable's mean absolute and mean signed error. `null` where no row has both a record and a prediction of it. */
function gapsOf({ records }: Scorecard, { list }: Marks): Record<"errorOf" | "biasOf", (j: number) => number | null> {
  const [absolute, signed] = [new Float64Array(records.size), new Float64Array(records.size)];
  const [unobserved, unobservedRows] = [new Float64Array(records.size), new Int32Array(records.size)];
  let [total, rows] = [0, 0];
  for (const { row, decision } of list) {
    if (!decision) continue;
    const count = records.design.counts[row]!;
    [total, rows] = [total + count, rows + 1];
    const pairs = paired(records.recordOf(row), decision);
    for (let t = 0; t < pairs.count; t++) {
      const [j, gap] = [pairs.columns[t]!, pairs.seconds[t]! - pairs.firsts[t]!];
      if (Number.isNaN(gap)) {
        unobserved[j]! += count;
        unobservedRows[j]!++;
        continue;
      }
      absolute[j]! += count * Math.abs(gap);
      signed[j]! += count * gap;
    }
  }
  const meanOf = (sums: Float64Array, j: number): number | null =>
    unobservedRows[j] === rows ? null : Number((sums[j]! / (total - unobserved[j]!)).toPrecision(6));
  return { errorOf: (j) => meanOf(absolute, j), biasOf: (j) => meanOf(signed, j) };
}

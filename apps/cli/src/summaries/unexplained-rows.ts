import type { FittedObservation, FoundFit } from "@quantile-io/core";
import { countOf, formatNumber } from "../terminal/numbers.js";
import { listOf, wrap } from "../terminal/text.js";
import { type Column, rowsTable } from "./rows-table.js";

/** In standard deviations. Beyond this, a multiple only says that some variable has hardly any noise. */
const FAR = 100;

/** The learner's outliers, which it judges by each variable's noise, and the farthest of them. */
export function unexplainedRows(fit: FoundFit, most: number): string {
  // A logit model expects some choices to go against it, so they are no outliers.
  if (fit.learner?.loss === "logit") return "";
  const outliers = [...fit.observations.entries()].filter(([, { explained }]) => !explained);
  if (outliers.length === 0) return "No outliers: every row lies within the noise of its best decision.";
  const noisy = Object.values(fit.noise ?? {}).some((size) => size > 0);
  const count = `${countOf(outliers.length, "outlier")}${noisy ? ", beyond the noise" : ""}.`;
  if (most === 0) return count;
  // Every missed choice is as far as any other.
  if (outliers.length > most && new Set(outliers.map(([, { distance }]) => distance)).size === 1) {
    const places = outliers.map(([at, { line = at + 1 }]) => String(line));
    const where = outliers[0]![1].line === undefined ? "in rows" : "on lines";
    return wrap(`${countOf(outliers.length, "outlier")}, ${where} ${listOf(places, 2 * most)}.`);
  }

  const multiple = ({ deviation }: FittedObservation): number => (noisy ? Math.min(FAR, deviation ?? FAR) : FAR);
  const distance = (row: FittedObservation): number => row.distance ?? Number.MAX_VALUE;
  const farthest = outliers
    .sort(([a, one], [b, other]) => multiple(other) - multiple(one) || distance(other) - distance(one) || a - b)
    .slice(0, most);
  const columns: Column[] = [["distance", (row) => row.distance]];
  if (noisy) columns.push(["x noise", (row) => (multiple(row) < FAR ? formatNumber(multiple(row), 2) : `${FAR}+`)]);
  return `${wrap(`${count} The farthest rows:`)}\n${rowsTable(farthest, columns)}`;
}

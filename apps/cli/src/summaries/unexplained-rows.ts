import type { FittedObservation, FoundFit } from "@quantile-io/core";
import { countOf, formatNumber } from "../terminal/numbers.js";
import { wrap } from "../terminal/text.js";
import { type Column, rowsTable } from "./rows-table.js";

/** The learner's outliers, which it judges by each variable's noise, and the farthest of them. */
export function unexplainedRows(fit: FoundFit, most: number): string {
  // A logit model expects some choices to go against it, so they are no outliers.
  if (fit.learner?.loss === "logit") return "";
  const outliers = [...fit.observations.entries()].filter(([, { explained }]) => !explained);
  if (outliers.length === 0) return "No outliers: every row lies within the noise of its best decision.";
  const noisy = Object.values(fit.noise ?? {}).some((size) => size > 0);
  const count = `${countOf(outliers.length, "outlier")}${noisy ? ", beyond the noise" : ""}.`;
  if (most === 0) return count;

  const farness = ({ deviation, distance }: FittedObservation): number =>
    (noisy ? deviation : distance) ?? Number.MAX_VALUE;
  const farthest = outliers.sort(([a, one], [b, other]) => farness(other) - farness(one) || a - b).slice(0, most);
  const column: Column = noisy
    ? ["x noise", ({ deviation }) => (typeof deviation === "number" ? formatNumber(deviation, 2) : null)]
    : ["distance", ({ distance }) => distance];
  return `${wrap(`${count} The farthest rows:`)}\n${rowsTable(farthest, [column])}`;
}

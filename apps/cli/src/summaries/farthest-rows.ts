import { entry, type FittedObservation, type FoundFit, isExact } from "@quantile-io/core";
import { countOf, formatNumber, formatShare } from "../terminal/numbers.js";
import type { Cell } from "../terminal/table.js";
import { wrap } from "../terminal/text.js";
import { type Column, rowsTable } from "./rows-table.js";
import { unexplainedRows } from "./unexplained-rows.js";

const MOST_ROWS = 4;

/** How many rows disagree, and the farthest of them. */
export function farthestRows(fit: FoundFit, most: number = MOST_ROWS): string {
  if (fit.learner) return unexplainedRows(fit, most);
  const exact = isExact(fit);
  const multiple = ({ distance, tau = fit.tau }: FittedObservation): number => distance! / tau;
  const rows = fit.observations.map((row, at) => ({ row, at }));
  const beyond = rows.filter(({ row }) => !row.inlier && row.distance !== null);
  const impossible = rows.filter(({ row }) => row.distance === null && !row.unmeasured).length;
  const unmeasured = rows.filter(({ row }) => row.distance === null && row.unmeasured).length;
  // A tau from the data leaves a share of even clean rows just beyond it.
  const lenient = fit.autoTau && !exact;
  const outliers = lenient ? beyond.filter(({ row }) => multiple(row) > 2) : beyond;

  const past = exact ? "that does not match" : `beyond ${lenient ? "twice " : ""}tau`;
  const sentences = [
    outliers.length === 0
      ? lenient && fit.quality && fit.quality.verdict !== "good"
        ? "No row stands out, but only because tau is wide enough for them all."
        : `No outliers: there is no row ${past}.`
      : `${countOf(outliers.length, "outlier")}${exact ? "" : `, ${past}`}.`,
  ];
  if (impossible > 0) {
    const whose = impossible === 1 ? "its" : "their";
    sentences.push(`${countOf(impossible, "row")} cannot reach the fit under ${whose} own limits.`);
  }
  if (unmeasured > 0)
    sentences.push(`That leaves out ${countOf(unmeasured, "row")} that there was no time to measure.`);
  const oneDecision = fit.faces === "shared" && fit.dimension === 0 && !fit.observations.some(({ limits }) => limits);
  if (oneDecision && !exact) sentences.push(...dominantVariable(fit));
  if (beyond.length === 0 || most === 0) return wrap(sentences.join(" "));

  const farness = (row: FittedObservation): number => (exact ? row.distance! : multiple(row));
  const farthest = (outliers.length > 0 ? outliers : beyond)
    .sort((a, b) => farness(b.row) - farness(a.row) || a.at - b.at)
    .slice(0, most);
  const columns: Column[] = [["distance", ({ distance }) => distance]];
  if (!exact) columns.push(["x tau", (row) => (Number.isFinite(multiple(row)) ? multiple(row).toFixed(1) : null)]);
  if (oneDecision) columns.push(["most unlike the fit", (row) => describeGap(fit, row)]);
  const listed = farthest.map(({ row, at }) => [at, row] as const);
  return `${wrap([...sentences, "The farthest rows:"].join(" "))}\n${rowsTable(listed, columns)}`;
}

/** The variable in which a row lies farthest from the fit's decision. */
function widestGap({ decision, spreads }: FoundFit, { values }: FittedObservation): string | undefined {
  let widest: string | undefined;
  let width = 0;
  for (const name in decision) {
    const value = entry(values, name) ?? decision[name]!;
    const gap = Math.abs(value - decision[name]!) / (entry(spreads, name) ?? 1);
    if (gap > width) [widest, width] = [name, gap];
  }
  return widest;
}

function describeGap(fit: FoundFit, row: FittedObservation): Cell {
  const name = widestGap(fit, row);
  return name === undefined ? null : `${name} = ${formatNumber(row.values[name]!)}`;
}

/** Warns where one variable's units decide which rows fit. With few variables or rows that is only chance. */
function dominantVariable(fit: FoundFit): string[] {
  const beyond = fit.observations.filter(({ inlier }) => !inlier);
  if (fit.scale === "spread" || fit.model.variables.length < 5 || beyond.length < 20) return [];
  const counts = new Map<string | undefined, number>();
  for (const row of beyond) {
    const name = widestGap(fit, row);
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const [name, count] = [...counts].reduce((most, next) => (next[1] > most[1] ? next : most));
  if (name === undefined || 2 * count <= beyond.length) return [];
  const share = formatShare(count / beyond.length, { decimals: 0 });
  return [`${name} is the widest gap in ${share} of the rows beyond tau; --scale spread weighs the variables alike.`];
}

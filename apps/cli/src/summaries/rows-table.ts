import type { FittedObservation } from "@quantile-io/core";
import { type Cell, table } from "../terminal/table.js";
import { shorten } from "../terminal/text.js";

const WIDEST_LABELS = 44;

export type Column = readonly [header: string, cell: (row: FittedObservation) => Cell];

/** Some rows, by position: each one's line, the given columns, and its labels. */
export function rowsTable(rows: readonly (readonly [number, FittedObservation])[], columns: readonly Column[]): string {
  const byLine = rows[0]![1].line !== undefined;
  const labelled = rows.some(([, row]) => labelsOf(row) !== "");
  const shown: readonly Column[] = labelled ? [...columns, ["labels", labelsOf]] : columns;
  return table(
    [byLine ? "line" : "row", ...shown.map(([header]) => header)],
    rows.map(([at, row]) => [`${byLine ? row.line : at + 1}`, ...shown.map(([, cell]) => cell(row))]),
  );
}

/** A bare number says little without its header, so it gets one. */
function labelsOf({ labels }: FittedObservation): string {
  const parts = Object.entries(labels ?? {})
    .filter(([, text]) => text !== "")
    .map(([name, text]) => (Number.isFinite(Number(text)) ? `${name} ${text}` : text));
  return shorten(parts.join(", "), WIDEST_LABELS);
}

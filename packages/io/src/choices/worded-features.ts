// Features that people record in words: yes or no, or one of a few categories.

import { entry, type Observation } from "@quantile-io/core";
import { categoryFeature, foldName, suggest } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";
import type { Row } from "../table/grid.js";
import { NameIndex } from "../table/names.js";
import { isMissing, isNumber, isSpreadsheetError } from "../table/number-text.js";
import type { Table } from "../table/table.js";
import { areFlags, flagIn } from "./words.js";

/** So many rows show whether a column holds numbers. */
const SAMPLE = 100;

/** The columns from which these features are read: a category's feature comes from the column of all categories. */
function featureColumns(features: readonly string[], fitted: readonly Observation[] = []): string[] {
  const labels = Object.keys(fitted[0]?.labels ?? {});
  const columnOf = (name: string): string =>
    labels.find((label) => name.startsWith(categoryFeature(label, ""))) ?? name;
  return [...new Set(features.map(columnOf))];
}

/**
 * Turns yes and no into 1 and 0. A column of categories becomes a label, from which `fit` makes features. Given the
 * rows of a fit that did, those features are added as columns. `features` are then the columns to read as numbers.
 */
export function withWordedFeatures(
  table: Table,
  features: readonly string[],
  fitted: readonly Observation[] | undefined,
): { table: Table; features: string[] } {
  const columns = featureColumns(features, fitted);
  const worded = columns.filter((name) => !features.includes(name) || holdsWords(table, table.find(name)));
  if (worded.length === 0) return { table, features: [...features] };
  const rows = Array.from(table.rowsBeforeTotals([...table.headers.keys()], "an entry"), (row) => ({
    ...row,
    cells: [...row.cells],
  }));
  const headers = [...table.headers];
  const categorical = new Set<string>();
  for (const name of worded) {
    const column = table.column(name);
    const gap = rows.find((row) => isGap(table.text(row, column)));
    if (gap) throw table.cellError(gap, column, "has no value here; fill it in, or remove the row");
    if (features.includes(name) && areFlags(rows.map((row) => table.text(row, column)))) {
      for (const row of rows) row.cells[column] = flagIn(table.text(row, column))!;
      continue;
    }
    // A fit that read numbers here needs numbers, and the reader of numbers says so.
    if (fitted && features.includes(name)) continue;
    categorical.add(name);
    headers[column] = name;
    if (!fitted) continue;
    warnOfNewCategories(
      table,
      rows,
      column,
      fitted.map(({ labels }) => entry(labels, name) ?? ""),
    );
    for (const feature of features.filter((one) => one.startsWith(categoryFeature(name, "")))) {
      const category = foldName(feature.slice(categoryFeature(name, "").length));
      const at = headers.includes(feature) ? headers.indexOf(feature) : headers.push(feature) - 1;
      for (const row of rows) row.cells[at] = Number(foldName(table.text(row, column)) === category);
    }
  }
  return { table: table.derived(headers, rows), features: features.filter((name) => !categorical.has(name)) };
}

/** "None" is a category as any other. */
const isGap = (text: string): boolean => (isMissing(text) && !/^none$/i.test(text)) || isSpreadsheetError(text);

/** Most cells must be words, so that a slip among numbers is refused. */
function holdsWords(table: Table, column: number | undefined): boolean {
  if (column === undefined) return false;
  let [lead, count] = [0, 0];
  for (const row of table.rows()) {
    const text = table.text(row, column);
    if (!isGap(text)) lead += isNumber(text) || /^[-+]?[\d.,]+ ?%$/.test(text) ? -1 : 1;
    if (++count === SAMPLE) break;
  }
  return lead > 0;
}

function warnOfNewCategories(table: Table, rows: readonly Row[], column: number, seen: readonly string[]): void {
  const known = new NameIndex(seen);
  const row = rows.find((row) => !known.has(table.text(row, column)));
  if (!row) return;
  const text = table.text(row, column);
  const reason = `the fit never saw ${quote(text)} in ${quote(table.headers[column]!)}, so it counts as the commonest category`;
  table.warnOfRow(row, reason + suggest(text, known.names));
}

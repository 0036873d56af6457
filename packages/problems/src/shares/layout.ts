import { evenSample } from "@quantile-io/core/internal";
import { foldName, NameIndex, type Row, type Table } from "@quantile-io/io/internal";
import { countsRows, holdsNumbers } from "../kind/columns.js";
import type { KindOptions } from "../kind/table-kind.js";
import { findSplit } from "./split.js";

/** The headers of a table of shares, by their use. */
export interface SharesLayout {
  readonly amounts: readonly string[];
  /** The column that holds the amounts' sum. */
  readonly total?: string | undefined;
  /** Columns of numbers that were given no use. */
  readonly spare: readonly string[];
}

const LABEL =
  /^(?:(?:.*_)?(?:id|no|nr|number)|index|row|person|respondent|household|date|day|week|month|quarter|year|hour|period|time|age)$/;
const TOTAL = /^(?:(?:grand_)?total|sum|budget)(?:\.rhs)?$/;
const LIMIT = /\.(?:rhs|lower|upper|coef\..+)$/i;
const ROWS_SEARCHED = 500;

/** Finds the amounts, unless the options name them, and the column of their total. */
export function layoutOf(table: Table, options: KindOptions): SharesLayout {
  const rows = table.entries("decision");
  const headerOf = (column: number): string => table.headers[column]!;
  const taken = columnsWithUses(options);
  const numeric = [...table.headers.keys()].filter((column) => {
    const header = headerOf(column);
    const isAttribute = options.attributes?.some((name) => foldName(header).endsWith(`.${foldName(name)}`));
    if (header === "" || taken.has(header) || isAttribute) return false;
    return (!LIMIT.test(header) || TOTAL.test(foldName(header))) && holdsNumbers(table, rows, column);
  });
  const named = options.amounts?.map((name) => table.column(name));
  const plain = numeric.filter((column) => !LABEL.test(foldName(headerOf(column))) && !countsRows(table, rows, column));
  const found = splitOf(table, rows, [...new Set([...(named ?? []), ...plain])]);
  const namedTotal = plain.find((column) => TOTAL.test(foldName(headerOf(column))) && !named?.includes(column));
  const amounts = named ?? found?.amounts ?? plain.filter((column) => column !== namedTotal);
  if (amounts.length < 2) {
    const reason =
      "a table of shares needs two or more columns of numbers that split a total; name them with `amounts`";
    throw table.headerError(0, reason);
  }
  const isSame = found?.amounts.length === amounts.length && amounts.every((column) => found.amounts.includes(column));
  const total = isSame ? found.total : undefined;
  return {
    amounts: amounts.map(headerOf),
    total: total === undefined ? undefined : headerOf(total),
    spare: numeric.filter((column) => column !== total && !amounts.includes(column)).map(headerOf),
  };
}

function columnsWithUses(options: KindOptions): NameIndex {
  const { labels = [], features = [], otherColumns = [], rename = {}, tauColumn, clusterBy } = options;
  const names = [...labels, ...features, ...otherColumns, ...Object.keys(rename), tauColumn, clusterBy];
  return new NameIndex(names.filter((name) => name !== undefined));
}

/** `findSplit` on a sample of the rows that have no gap, in the table's columns. */
function splitOf(
  table: Table,
  rows: readonly Row[],
  columns: readonly number[],
): { amounts: number[]; total: number | undefined } | undefined {
  const number = table.numbers(columns);
  const sample = evenSample(rows, ROWS_SEARCHED).map((row) => columns.map((column) => number(row, column)));
  const full = sample.filter((cells) => !cells.includes(null));
  // Where most rows have gaps, people have left the cells of 0 empty.
  const searched = 2 * full.length > sample.length ? full : sample;
  const split = findSplit(columns.map((_, j) => Float64Array.from(searched, (cells) => cells[j] ?? 0)));
  return split && { amounts: split.amounts.map((j) => columns[j]!), total: columns[split.total ?? -1] };
}

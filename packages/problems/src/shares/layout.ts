import { evenSample, foldName } from "@quantile-io/core/internal";
import { NameIndex, type Row, type Table } from "@quantile-io/io/internal";
import { countsRows, holdsNumbers } from "../kind/columns.js";
import type { KindOptions } from "../kind/table-kind.js";
import { type Columns, findSplit, typicalGap } from "./split.js";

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
const TOTAL = /^(?:(?:grand_)?total|sum|budget)$|\.rhs$/;
const BOUND = /\.(?:lower|upper|coef\..+)$/i;
const ROWS_SEARCHED = 500;
/** How far a typical row's sum may be from its total, as a share: where the header says "total", and where it does not. */
const SLACK = { named: 0.25, unnamed: 0.05 };

/** Finds the amounts, unless the options name them, and the column of their total. */
export function layoutOf(table: Table, options: KindOptions): SharesLayout {
  const rows = table.entries("decision");
  const headerOf = (column: number): string => table.headers[column]!;
  const isNamed = (column: number, pattern: RegExp): boolean => pattern.test(foldName(headerOf(column)));
  const numeric = numericColumns(table, rows, options);
  const named = options.amounts?.map((name) => table.column(name));
  const plain = numeric.filter((column) => !isNamed(column, LABEL) && !countsRows(table, rows, column));
  const sample = sampleOf(table, rows, [...new Set([...(named ?? []), ...plain])]);

  const split = named ? undefined : findSplit(sample);
  const candidates = named ?? split?.amounts ?? plain;
  const isTotal = (column: number): boolean => {
    const parts = candidates.filter((other) => other !== column && (named || !isNamed(other, TOTAL)));
    const slack = isNamed(column, /\.rhs$/) ? Infinity : SLACK[isNamed(column, TOTAL) ? "named" : "unnamed"];
    return parts.length > 1 && typicalGap(sample, parts, column) <= slack;
  };
  const total = split?.total ?? plain.find((column) => !(named ?? split?.amounts)?.includes(column) && isTotal(column));
  const amounts = named ?? candidates.filter((column) => column !== total && !isNamed(column, TOTAL));
  if (amounts.length < 2) {
    const reason =
      "a table of shares needs two or more columns of numbers that split a total; name them with `amounts`";
    throw table.headerError(0, reason);
  }
  return {
    amounts: amounts.map(headerOf),
    total: total === undefined ? undefined : headerOf(total),
    spare: numeric.filter((column) => column !== total && !amounts.includes(column)).map(headerOf),
  };
}

/** A long table has a row for each amount, and its name in one column. */
export function longLayoutOf(table: Table, nameColumn: string, { amounts }: KindOptions): SharesLayout {
  const column = table.column(nameColumn);
  const names = table.entries("amount").map((row) => table.text(row, column));
  const spellings = new Map(names.toReversed().map((name) => [foldName(name), name]));
  const distinct = new Set(names.filter((name) => name !== "").map((name) => spellings.get(foldName(name))!));
  return { amounts: amounts ?? [...distinct], spare: [] };
}

/** The columns of numbers that no option has given a use. */
function numericColumns(table: Table, rows: readonly Row[], options: KindOptions): number[] {
  const { labels = [], features = [], attributes = [], otherColumns = [], rename = {}, tauColumn, clusterBy } = options;
  const names = [...labels, ...features, ...otherColumns, ...Object.keys(rename), tauColumn, clusterBy];
  const taken = new NameIndex(names.filter((name) => name !== undefined));
  const isAttribute = (header: string): boolean =>
    attributes.some((name) => foldName(header).endsWith(`.${foldName(name)}`));
  return table.headers.flatMap((header, column) => {
    const isFree = header !== "" && !taken.has(header) && !isAttribute(header) && !BOUND.test(header);
    return isFree && holdsNumbers(table, rows, column) ? column : [];
  });
}

/** Some of the rows that have no gap. Where most have one, people have left the cells of 0 empty. */
function sampleOf(table: Table, rows: readonly Row[], columns: readonly number[]): Columns {
  const number = table.numbers(columns);
  const sample = evenSample(rows, ROWS_SEARCHED).map((row) => columns.map((column) => number(row, column)));
  const full = sample.filter((cells) => !cells.includes(null));
  const kept = 2 * full.length > sample.length ? full : sample;
  return new Map(columns.map((column, j) => [column, Float64Array.from(kept, (cells) => cells[j] ?? 0)]));
}

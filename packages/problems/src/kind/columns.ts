import { listed } from "@quantile-io/core/internal";
import { isMissing, isNumber, quote, type Row, type Table } from "@quantile-io/io/internal";

/** A sentence names this many columns, and counts the rest. */
const MOST_NAMED = 12;

export const quotedList = (names: readonly string[]): string => listed(names.map(quote), MOST_NAMED);

/** Whether most of a column's filled cells are numbers. A slip in one is then an error, and does not make it a label. */
export function holdsNumbers(table: Table, rows: readonly Row[], column: number): boolean {
  let balance = 0;
  for (const row of rows.slice(0, ROWS_SAMPLED)) {
    const text = table.text(row, column);
    if (!isMissing(text)) balance += isNumber(text) ? 1 : -1;
  }
  return balance > 0;
}

const ROWS_SAMPLED = 1000;

/** Whether a column only numbers the rows, as 1, 2, 3 and so on, or from 0. */
export function countsRows(table: Table, rows: readonly Row[], column: number): boolean {
  const first = Number(table.text(rows[0]!, column));
  return rows.length > 3 && first <= 1 && rows.every((row, k) => Number(table.text(row, column)) === first + k);
}

import type { Journey } from "@quantile-io/core";
import { isMissing, type Row, type Table } from "@quantile-io/io/internal";

/** A name as it is kept. pandas writes a column of whole numbers as 7.0 once it has a gap. */
export const keptName = (text: string): string => text.replace(/^(-?\d+)[.,]0+$/, "$1");

/** A table's entries, without a first row that only gives units, such as "(min)" or "-". */
export function rowsOf(table: Table, kind: string): Row[] {
  const rows = table.entries(kind);
  const cells = [...table.headers.keys()].map((column) => table.text(rows[0]!, column));
  if (
    rows.length === 1 ||
    !cells.includes("") ||
    !cells.every((cell) => isMissing(cell) || /^[([]\D*[)\]]$/.test(cell))
  )
    return rows;
  table.warnOfRow(rows[0]!, `this row names no ${kind}, and is skipped as one of units`);
  return rows.slice(1);
}

/** The name in a cell that must have one. */
export function nameIn(table: Table, row: Row, column: number): string {
  const name = keptName(table.text(row, column));
  if (name === "") throw table.cellError(row, column, "is empty here; fill it in, or remove the row");
  return name;
}

/** A row's line, and its cells in all columns but the `used`. */
export function labelsReader(
  table: Table,
  used: readonly (number | undefined)[],
): (row: Row) => Omit<Journey, "from" | "to"> {
  const columns = [...table.headers.keys()].filter((column) => table.headers[column] !== "" && !used.includes(column));
  return (row) => ({
    ...(columns.length > 0 && {
      labels: Object.fromEntries(columns.map((column) => [table.headers[column]!, table.text(row, column)])),
    }),
    ...(row.line !== undefined && { line: row.line }),
  });
}

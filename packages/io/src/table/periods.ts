import { foldName } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";
import type { Row } from "./grid.js";
import type { Table } from "./table.js";

/**
 * The rows of each day or other period of a list, in the order of their first rows. `periodOf` gives the period that a
 * cell of the column names.
 */
export function rowsByPeriod(
  table: Table,
  rows: readonly Row[],
  column: number,
  periodOf: (text: string) => string = String,
): Map<string, Row[]> {
  const header = foldName(table.headers[column]!);
  const periods = new Map<string, Row[]>();
  for (const row of rows) {
    const period = periodOf(table.text(row, column));
    if (period === "") throw table.rowError(row, `this row has no ${header}; give one in every row`, column);
    if (!periods.has(period)) periods.set(period, []);
    periods.get(period)!.push(row);
  }
  // Week 1 comes every year, Monday every week, and any date once for each person.
  const wider = ["person", "patient", "client", "year", ...(header === "day" ? ["month", "week"] : [])];
  for (const at of wider.flatMap((name) => table.find(name) ?? [])) warnOfMerging(table, periods, header, at);
  return periods;
}

function warnOfMerging(table: Table, periods: ReadonlyMap<string, Row[]>, header: string, column: number): void {
  for (const [period, rows] of periods) {
    const filled = rows.filter((row) => table.text(row, column) !== "");
    const other = filled.find((row) => table.text(row, column) !== table.text(filled[0]!, column));
    if (!other) continue;
    const reason = `the rows of ${header} ${quote(period)} are added up, though they differ in ${quote(table.headers[column]!)}`;
    table.warnOfRow(other, `${reason}; to keep them apart, give each its own ${header}`);
    return;
  }
}

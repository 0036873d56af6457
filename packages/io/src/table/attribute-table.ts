import type { Attributes, Model } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";
import { Origin, quote, quoteSome, type Source } from "../file/origin.js";
import { firstRows, type Row } from "./grid.js";
import { headerAbove, layoutOf, sampleSize } from "./layout.js";
import { NameIndex } from "./names.js";
import { isMissing, isNumber } from "./number-text.js";
import { lineOf } from "./numbers.js";
import { openSheet, type TableOptions } from "./read.js";
import { Table } from "./table.js";
import { transposeGrid } from "./transpose.js";

/**
 * Reads attributes that are the same in every row: a row for each variable and a column for each attribute, or the
 * other way round. A variable that is not listed has none of any.
 */
export async function readAttributeTable(
  source: Source,
  model: Model,
  options: TableOptions = {},
): Promise<Attributes> {
  const origin = new Origin(options);
  const variables = new NameIndex(model.variables.map(({ name }) => name));
  const { table, nameColumn } = await openListing(source, variables, options, origin);
  const rows = new Map<string, Row>();
  for (const row of variables.has("total") ? table.rows() : table.rowsBeforeTotals([nameColumn], "a variable")) {
    const typed = table.text(row, nameColumn);
    const line = lineOf(row, nameColumn);
    const name = variables.only(typed, origin.place(line));
    if (name === undefined) {
      const hint = suggest(typed, variables.names) || "; rename or remove it";
      throw origin.error(`${quote(typed)} is no variable of the model${hint}`, line);
    }
    if (rows.has(name)) throw origin.error(`${quote(name)} is listed twice; keep one`, line);
    rows.set(name, row);
  }

  const columns = attributeColumns(table, [...rows.values()], nameColumn, origin);
  const number = table.numbers(columns);
  const amount = (row: Row, column: number): number => {
    const value = number(row, column);
    if (value !== null) return value;
    throw table.cellError(row, column, "has no value here; give the amount, or 0 where there is none");
  };
  const attributes = columns.map((column) => [
    table.headers[column]!,
    Object.fromEntries(Array.from(rows, ([name, row]) => [name, amount(row, column)])),
  ]);
  const unlisted = [...variables.names].filter((name) => !rows.has(name));
  if (unlisted.length > 0)
    origin.warn(`each attribute is 0 for the variables that are not listed: ${quoteSome(unlisted)}`);
  return Object.fromEntries(attributes);
}

/** The table with its variables down a column. */
async function openListing(
  source: Source,
  variables: NameIndex,
  options: TableOptions,
  origin: Origin,
): Promise<{ table: Table; nameColumn: number }> {
  const recognizes = (name: string): boolean => variables.has(name);
  let sheet = await openSheet(source, recognizes, options);
  let layout = layoutOf(sheet.sample, recognizes);
  if (layout.across > layout.down) {
    const grid = transposeGrid(sheet.grid, 0, () => false, origin);
    sheet = { ...sheet, grid, sample: firstRows(grid.rows(), sampleSize) };
    layout = layoutOf(sheet.sample, recognizes);
  }
  const { line } = sheet.sample[0]!;
  if (layout.down === 0) {
    throw origin.error(`no column lists the model's variables; add one, with ${quoteSome([...variables.names])}`, line);
  }
  const header = headerAbove(sheet.sample, layout.column, recognizes);
  if (header === undefined) {
    throw origin.error("the table has no header; add a first row that names each attribute", line);
  }
  const table = new Table(sheet, header);
  return { table, nameColumn: layout.column };
}

/** The named columns that hold numbers. One of text alone describes the variables, and is no attribute. */
function attributeColumns(table: Table, rows: readonly Row[], nameColumn: number, origin: Origin): number[] {
  const others = [...table.headers.keys()].filter((column) => column !== nameColumn);
  const columns = others.filter((column) => {
    const header = table.headers[column]!;
    const cells = rows.map((row) => table.text(row, column));
    if (header === "" && column > nameColumn && !cells.every(isMissing)) {
      throw table.headerError(column, `column ${column + 1} has no header; name its attribute, or remove it`);
    }
    if (header === "") return false;
    if (cells.some(isNumber) || cells.every(isMissing)) return true;
    origin.warn(`${quote(header)} holds no numbers, so it is not read as an attribute`, table.headerPlace.line);
    return false;
  });
  if (columns.length === 0) throw table.headerError(0, "the table has no attribute; add a column of numbers for each");
  return columns;
}

import { textOf } from "../table/grid.js";
import { filled, looksNumeric } from "../table/layout.js";
import { type Sheet, Table } from "../table/table.js";

/** A title or a note fills fewer than this share of the columns. */
const LEAST_FILLED = 0.75;

/**
 * The table under the sheet's first full row. Known names cannot find the header, since the cells below it name options
 * too. Nothing where that row is no plain header, as in a table on its side or under two rows of headers.
 */
export function underFirstFullRow(sheet: Sheet): Table | undefined {
  const widest = Math.max(...sheet.sample.map(filled));
  const position = sheet.sample.findIndex((row) => filled(row) >= LEAST_FILLED * widest);
  const headers = sheet.sample[position]!.cells.map(textOf).filter(Boolean);
  const isPlain = new Set(headers).size === headers.length && 2 * headers.filter(looksNumeric).length < headers.length;
  return isPlain ? new Table(sheet, position) : undefined;
}

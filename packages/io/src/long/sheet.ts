import { quoteSome } from "../file/origin.js";
import { firstRows, textOf } from "../table/grid.js";
import { headerOverNumbers } from "../table/layout.js";
import { type Sheet, Table } from "../table/table.js";
import { namesValue } from "./header-words.js";
import { Listing } from "./listing.js";
import { columnsOf } from "./naming.js";
import { type PivotContext, pivot } from "./pivot.js";
import { type LongOptions, planSeries } from "./plan.js";

/** Wider than this, a table with names down a column is one on its side. */
const widestLongTable = 200;

/** Where the sheet is a long table, the wide one that says the same. */
export function widenLongTable(
  sheet: Sheet,
  options: LongOptions & { readonly file?: string },
  context: PivotContext,
): Sheet | undefined {
  const position = headerPosition(sheet, options, context);
  if (position === undefined) return undefined;
  const table = new Table(sheet, position);
  const listing = Listing.of(table, sheet.grid.mergesCells ?? false);
  const series = listing.length === 0 ? undefined : planSeries(table, listing, context.meanings, options);
  if (!series?.length) return undefined;

  const { line } = table.headerPlace;
  const { grid, decisions, keys, dropped } = pivot(listing, series, { ...context, line });
  const named = (columns: readonly number[]): string => quoteSome(columns.map((at) => listing.headers[at]!));
  const unread = dropped.filter((at) => listing.headers[at] !== "");
  if (options.valueColumn === undefined) {
    const entries = decisions === 1 ? "one entry" : `${decisions} entries told apart by ${named(keys)}`;
    const sources = `names from ${named(columnsOf(series[0]!.naming))} and values from ${named(series.map(({ column }) => column))}`;
    sheet.origin.warn(
      `this is read as a long table of ${entries}, with ${sources}; set \`valueColumn\` to confirm`,
      line,
    );
  }
  if (unread.length > 0) sheet.origin.warn(`columns that change within one entry are not read: ${named(unread)}`, line);
  const wide = { ...grid, delimiter: sheet.grid.delimiter };
  return { ...sheet, grid: wide, sample: firstRows(wide.rows(), 1) };
}

/** The header's position in the sample, unless the first rows already show that the table is not long. */
function headerPosition(
  { sample, origin }: Sheet,
  options: LongOptions,
  { meanings }: PivotContext,
): number | undefined {
  const asked = options.nameColumn ?? options.valueColumn;
  const position = headerOverNumbers(sample, (header) => meanings.recognizes(header));
  if (asked !== undefined) {
    const found = sample.findIndex(({ cells }) => cells.some((cell) => textOf(cell) === asked));
    if (found < 0 && position === undefined)
      throw origin.error("the table has no header; add a first row that names each column", 1);
    return found < 0 ? position : found;
  }
  if (position === undefined || sample[position]!.cells.length > widestLongTable) return undefined;
  const headers = sample[position]!.cells.map(textOf).filter(Boolean);
  const above = sample.slice(0, position + 1).flatMap(({ cells }) => cells.slice(0, widestLongTable).map(textOf));
  const isWide =
    above.some((header) => meanings.namesVariable(header)) ||
    (above.some((header) => meanings.recognizes(header)) &&
      !headers.some((header) => namesValue(header) || meanings.isEnding(header)));
  return isWide || headers.length < 2 || new Set(headers).size < headers.length ? undefined : position;
}

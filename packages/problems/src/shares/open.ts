import type { Source } from "@quantile-io/io";
import { isNumber, readTable, type Table } from "@quantile-io/io/internal";
import type { KindOptions } from "../kind/table-kind.js";

/**
 * A table whose headers are not known beforehand. Where the row below the first is all words too, and has more of them,
 * the first is a title or names groups of columns. Its warnings come when it is read again.
 */
export async function openShares(source: Source, options: KindOptions): Promise<Table> {
  const { amounts = [], features = [], labels = [], nameColumn, valueColumn } = options;
  const open = (names: readonly (string | undefined)[]): Promise<Table> =>
    readTable(source, { ...options, onWarning: undefined, names: names.filter((name) => name !== undefined) });
  const table = await open([
    ...(nameColumn === undefined ? amounts : []),
    ...features,
    ...labels,
    nameColumn,
    valueColumn,
  ]);
  const [first] = table.rows();
  if (!first) return table;
  const words = first.cells.map((_, column) => table.text(first, column)).filter((text) => text !== "");
  const isHeader =
    !words.some(isNumber) && new Set(words).size > table.headers.filter((header) => header !== "").length;
  return isHeader ? open(words) : table;
}

import { type Origin, quote } from "../file/origin.js";
import { type Row, textOf } from "./grid.js";

const summaryWord = /^(?:(?:grand |sub)?totals?|sum|mean|average|median):?$/i;

/** The rows without a spreadsheet's closing totals and means, unless such a word labels other rows too. */
export function* withoutSummaryRows(
  rows: Iterable<Row>,
  labelColumns: readonly number[],
  kind: string,
  origin: Origin,
): Generator<Row> {
  const wordOf = ({ cells }: Row): string | undefined =>
    labelColumns.map((column) => textOf(cells[column])).find((label) => summaryWord.test(label));
  const held: Row[] = [];
  let [begun, isOrdinaryWord] = [false, false];
  for (const row of rows) {
    if (!isOrdinaryWord && wordOf(row) !== undefined) held.push(row);
    else {
      begun = true;
      isOrdinaryWord ||= held.length > 0;
      if (held.length > 0) yield* held.splice(0);
      yield row;
    }
  }
  if (!begun) return yield* held;
  for (const row of held) {
    origin.warn(`the closing row ${quote(wordOf(row)!)} is skipped; if it is ${kind}, relabel it`, row.line);
  }
}

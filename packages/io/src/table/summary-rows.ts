import { type Origin, quote } from "../file/origin.js";
import { type Row, textOf } from "./grid.js";

const summaryWord = /^(?:(?:grand |sub)?totals?|sum|mean|average|median):?$/i;
/** Also "north Total", as a spreadsheet labels a subtotal. */
const endsInTotal = /(?:^|\s)(?:sub)?totals?:?$/i;

/**
 * The rows without a spreadsheet's closing totals and means, unless such a word labels other rows too.
 * Totals among the others are kept, and pointed out.
 */
export function* withoutSummaryRows(
  rows: Iterable<Row>,
  labelColumns: readonly number[],
  kind: string,
  origin: Origin,
): Generator<Row> {
  const wordOf = ({ cells }: Row, pattern = summaryWord): string | undefined => {
    const column = labelColumns.find((at) => pattern.test(textOf(cells[at])));
    return column === undefined ? undefined : textOf(cells[column]);
  };
  const held: Row[] = [];
  let firstTotal: Row | undefined;
  let [begun, isOrdinaryWord] = [false, false];
  for (const row of rows) {
    if (!firstTotal && wordOf(row, endsInTotal) !== undefined) firstTotal = row;
    if (!isOrdinaryWord && wordOf(row) !== undefined) held.push(row);
    else {
      begun = true;
      isOrdinaryWord ||= held.length > 0;
      if (held.length > 0) yield* held.splice(0);
      yield row;
    }
  }
  if (!begun) return yield* held;
  // With no other sign of totals, a label such as "Fat, total" is only a name.
  if (firstTotal && !held.includes(firstTotal) && (isOrdinaryWord || held.length > 0)) {
    const reason = `the row ${quote(wordOf(firstTotal, endsInTotal)!)} is read as ${kind}, and so is any other like it`;
    origin.warn(`${reason}; remove those that are totals`, firstTotal.line);
  }
  for (const row of held) {
    origin.warn(`the closing row ${quote(wordOf(row)!)} is skipped; if it is ${kind}, relabel it`, row.line);
  }
}

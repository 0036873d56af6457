import { checkArgument } from "@quantile-io/core/internal";

/**
 * Rows as CSV, each with its line end. Text that a spreadsheet would run as a formula gets a leading apostrophe, and
 * control characters are replaced. Numbers keep their sign and every digit; `null`, `undefined` and NaN are empty.
 */
export function writeCsv(rows: Iterable<readonly (string | number | boolean | null | undefined)[]>): string {
  checkArgument("writeCsv", "rows", rows, "a list or other iterable");
  let csv = "";
  for (const row of rows) {
    const cells = row.map((cell) =>
      typeof cell === "string" ? textCell(cell) : Number.isNaN(cell) ? "" : (cell ?? ""),
    );
    csv += `${cells.join(",")}\n`;
  }
  return csv;
}

// Where the list separator is a semicolon or a tab, a spreadsheet starts a cell after one, even within quotes.
const formula = /(^|[;\t\n])(?=[ "]{0,99}[-+=@＝＋－＠])/g;
/** The apostrophes that keep text from being a formula. */
export const guarded: RegExp = /(^|[;\t\n])'(?=[ "]{0,99}[-+=@＝＋－＠])/g;

function textCell(text: string): string {
  const printable = text.replace(/\r\n?/g, "\n").replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
  const isNumber = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i.test(printable);
  const safe = isNumber ? printable : printable.replace(formula, "$1'");
  return /[",;\n\t]|^[\s#]|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

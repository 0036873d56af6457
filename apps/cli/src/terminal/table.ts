import { type Cell, formatNumber } from "@quantile-io/view/internal";
import { safe, shorten } from "./text.js";

export type { Cell };

const WIDEST_CELL = 60;
const LOOKS_NUMERIC = /^([-+]?([\d,.]+(e[-+]\d+)?[%×+]?)?|no limit)$/;

/** Indented columns under a header. Columns of numbers line up on the right. */
export function table(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const show = (cell: Cell | undefined): string =>
    typeof cell === "number" ? formatNumber(cell) : cell === null ? "-" : shorten(safe(cell ?? ""), WIDEST_CELL);
  const lines = [header, ...rows].map((row) => header.map((_, column) => show(row[column])));
  const columns = header.map((_, column) => ({
    width: lines.reduce((widest, line) => Math.max(widest, line[column]!.length), 0),
    numeric: lines.slice(1).every((line) => LOOKS_NUMERIC.test(line[column]!)),
  }));
  const lay = (line: readonly string[]): string =>
    columns.map(({ width, numeric }, at) => (numeric ? line[at]!.padStart(width) : line[at]!.padEnd(width))).join("  ");
  return lines.map((line) => `  ${lay(line)}`.trimEnd()).join("\n");
}

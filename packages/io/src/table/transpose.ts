import { checkSize } from "@quantile-io/core/internal";
import type { Origin } from "../file/origin.js";
import { type Grid, isBlank, type Row, textOf } from "./grid.js";
import { filled, type Recognizer } from "./layout.js";

/** Turns a grid whose headers run down one column. The columns left of it hold an index or codes, and are dropped. */
export function transposeGrid(
  grid: Grid,
  column: number,
  recognizes: Recognizer,
  origin: Origin,
  leftOut: ReadonlySet<number> = new Set(),
): Grid {
  const kept: Row[] = [];
  let [width, begun] = [0, false];
  for (const row of grid.rows()) {
    if (row.cells.every(isBlank)) continue;
    begun ||= recognizes(textOf(row.cells[column]));
    if (!begun && filled(row) === 1) continue;
    kept.push(row);
    width = Math.max(width, row.cells.findLastIndex((cell) => !isBlank(cell)) + 1);
    checkSize("rows", width - column - 1, origin.place(row.line));
    checkSize("cells", (width - column - 1) * kept.length, origin.place(row.line));
  }
  const short = kept.find(({ cells }) => cells.length < width);
  if (short) {
    throw origin.error(
      `this row has ${short.cells.length} cells where another has ${width}; give each row a cell for every column`,
      short.line,
    );
  }
  const lines = kept.map(({ line }) => line);
  return {
    delimiter: grid.delimiter,
    *rows() {
      for (let at = column; at < width; at++)
        if (!leftOut.has(at)) yield { cells: kept.map(({ cells }) => cells[at]!), lines };
    },
  };
}

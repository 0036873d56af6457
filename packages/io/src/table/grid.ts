/** A number where the format has typed cells, as workbooks and JSON do. An empty cell is "". */
export type Cell = string | number;

export interface Row {
  readonly cells: readonly Cell[];
  /** Counted from 1. A row of a transposed table lies across many lines, and has none. */
  readonly line?: number;
  /** Each cell's own line, where they differ. */
  readonly lines?: readonly (number | undefined)[];
  /** Whether its line of text begins with "#", outside any quotes. */
  readonly marked?: boolean;
}

/** A file's cells as they lie, before a header is found. */
export interface Grid {
  /** Each call starts at the top, so that a long file need not be held as cells. Blank rows are included. */
  rows(): Iterable<Row>;
  /** For delimited text. */
  readonly delimiter?: string;
  /** Whether an empty cell may be the rest of a merged one. */
  readonly mergesCells?: boolean;
}

export function lineOf(row: Row, column?: number): number | undefined {
  return (column === undefined ? undefined : row.lines?.[column]) ?? row.line;
}

export function textOf(cell: Cell | undefined): string {
  return String(cell ?? "").trim();
}

export function isBlank(cell: Cell): boolean {
  return typeof cell === "string" && cell.trim() === "";
}

/** A sample of this size shows a table's layout, and more of a very wide table would take as long as reading it. */
const ample = { rows: 8, cells: 500_000 };

/** Up to `count` of the first rows that are not blank. */
export function firstRows(rows: Iterable<Row>, count: number): Row[] {
  const found: Row[] = [];
  let cells = 0;
  for (const row of rows) {
    if (row.cells.every(isBlank)) continue;
    cells += row.cells.length;
    if (found.push(row) === count || (found.length >= ample.rows && cells >= ample.cells)) break;
  }
  return found;
}

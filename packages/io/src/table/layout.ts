import { type Cell, isBlank, type Row, textOf } from "./grid.js";
import { isMissing } from "./number-text.js";

/** Whether a cell is a header that the caller expects. */
export type Recognizer = (header: string) => boolean;

/** How many rows are searched for the header. */
export const sampleSize = 100;

/** Where the expected headers lie in a table's first rows. */
export interface Layout {
  /** The position in the sample of the row with the most of them, and how many it has. */
  readonly row: number;
  readonly across: number;
  /** The same for the leading columns. */
  readonly column: number;
  readonly down: number;
  /** Whether a name comes twice in that column, as a label does and a variable cannot. */
  readonly repeats: boolean;
}

/** Names may stand right of an index, a code and a description. */
const leadingColumns = 4;
/** More than any table's headers, and few enough to keep the search quick on a very wide transposed table. */
const widestHeader = 200_000;

export function layoutOf(sample: readonly Row[], recognizes: Recognizer): Layout {
  const verdicts = new Map<Cell, boolean>();
  const known = (cells: readonly Cell[]): string[] =>
    cells.flatMap((cell) => {
      if (!verdicts.has(cell)) verdicts.set(cell, cell !== "" && recognizes(String(cell).trim()));
      return verdicts.get(cell) ? String(cell).trim() : [];
    });

  let [row, across] = [0, 0];
  for (const [index, { cells }] of sample.entries()) {
    // Once a full row of names is found, a row of numbers below it ends the search.
    if (across > 1 && cells.filter(looksNumeric).length * 2 > cells.length) break;
    const count = new Set(known(cells.slice(0, widestHeader))).size;
    const isTitle = count === 1 && across === 1 && filled(sample[row]!) === 1 && filled(sample[index]!) > 1;
    if (count > across || isTitle) [row, across] = [index, count];
  }
  // With no name to go by, a title is told from the header by being narrower than the row below it.
  while (across === 0 && row + 1 < sample.length && filled(sample[row]!) === 1 && filled(sample[row + 1]!) > 1) row++;

  let [column, down, repeats] = [0, 0, false];
  for (let index = 0; index < leadingColumns; index++) {
    const names = known(sample.map(({ cells }) => cells[index] ?? ""));
    const count = new Set(names).size;
    if (count > down) [column, down, repeats] = [index, count, count < names.length];
  }
  return { row, across, column, down, repeats };
}

/** Whether the names run down a column; `undefined` where they run both ways. */
export function runsDown(layout: Layout, sample: readonly Row[]): boolean | undefined {
  const { across, down, row, column, repeats } = layout;
  if (down === 0 || across > down || (repeats && across > 1)) return false;
  const cells = sample[row]!.cells;
  const numbersFollow = cells.slice(column + 1).some(looksNumeric);
  if (down === 1) return numbersFollow && !looksNumeric(sample[row + 1]?.cells[column] ?? "");
  if (across === 1) return numbersFollow || (repeats ? false : undefined);
  return undefined;
}

/**
 * The position of the row that heads the first numbers. Between them may lie entries whose own number is bad, which
 * share a word or the place of a name with those below, and a row of units, which has fewer words.
 */
export function headerOverNumbers(sample: readonly Row[], recognizes: Recognizer): number | undefined {
  const hasNumbers = (row: Row): boolean =>
    filled(row) > 1 && row.cells.some((cell) => looksNumeric(cell) || /^(?:true|false)$/i.test(textOf(cell)));
  const entries = sample.filter(hasNumbers).map(({ cells }) => cells.slice(0, 2 * leadingColumns).map(textOf));
  const isAlike = (text: string, other: string): boolean =>
    !isMissing(text) && (text === other || (recognizes(text) && recognizes(other)));
  const isEntry = ({ cells }: Row): boolean =>
    entries.some((entry) => entry.some((text, at) => isAlike(text, textOf(cells[at]))));
  let first = sample.findIndex(hasNumbers);
  while (first > 1 && isEntry(sample[first - 1]!)) first--;
  if (first <= 0) return undefined;
  const words = (at: number): number => sample[at]?.cells.filter((cell) => !isMissing(textOf(cell))).length ?? 0;
  return words(first - 2) > Math.max(1, words(first - 1)) ? first - 2 : first - 1;
}

export function looksNumeric(cell: Cell): boolean {
  return typeof cell === "number" || /^\s*[-+−(]?[.,]?\d[\d.,'’\s]*(?:e[-+−]?\d+)?\)?$/i.test(cell);
}

export function filled({ cells }: Row): number {
  return cells.reduce<number>((count, cell) => count + (isBlank(cell) ? 0 : 1), 0);
}

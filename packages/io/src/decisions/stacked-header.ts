import { type Resolver, resolveParts, selections } from "../headers/name-parts.js";
import { firstRows, type Row, textOf } from "../table/grid.js";
import { looksNumeric, sampleSize } from "../table/layout.js";
import type { Sheet } from "../table/table.js";
import { HeaderLevels } from "./header-levels.js";

const mostLevels = 5;
/** Columns that are tried to tell which rows are the header. */
const trialWidth = 50;

/**
 * Where the header has several rows, as pandas writes a MultiIndex, the sheet with them joined into its first row.
 * `position` is that of the one row with the most known names.
 */
export function joinStackedHeader(
  sheet: Sheet,
  position: number,
  resolve: Resolver,
  wantsValues = true,
): Sheet | undefined {
  const { sample, grid, origin } = sheet;
  const knownIn = (top: number, bottom: number): (string | undefined)[] =>
    levelsOf(sample.slice(top, bottom + 1), trialWidth).map((levels) => resolveLevels(levels, resolve));
  const countOf = (known: readonly (string | undefined)[]): number => new Set(known.filter(Boolean)).size;

  let [top, bottom, known] = [position, position, knownIn(position, position)];
  // A number under a known name is data, and ends the header.
  const isData = ({ cells }: Row): boolean => known.some((name, column) => name && looksNumeric(cells[column] ?? ""));
  const firstData = sample.findIndex((row, at) => at > position && isData(row));
  const limit = firstData < 0 ? sample.length - 1 : firstData;
  for (let depth = 2; depth <= mostLevels; depth++) {
    for (let first = Math.max(0, position - depth + 1); first <= position && first + depth <= limit; first++) {
      const trial = knownIn(first, first + depth - 1);
      if (countOf(trial) > countOf(known)) [top, bottom, known] = [first, first + depth - 1, trial];
    }
  }
  if (countOf(known) === 0) return undefined;

  // Further levels are words, such as units. Last may come a row that names only the index.
  const below = new HeaderLevels(sample, known);
  let end = (below.indexRowBelow(bottom + 1, top + mostLevels) ?? bottom + 1) - 1;
  while (end - top + 1 < mostLevels && below.isLevel(end + 1, wantsValues)) end++;
  // An empty row of data below a row of units is no row of index names. pandas names all of its levels, or none.
  const captions = new Set(sample.slice(top, end + 1).map(({ cells }) => textOf(cells[0]) !== ""));
  const mayNameIndex =
    bottom > top || (wantsValues && captions.size === 1) || below.indexRowBelow(end, end + 1) !== undefined;
  const indexRow = end > top && mayNameIndex && below.namesIndex(end + 1) ? sample[end + 1] : undefined;
  if (end === top || ![1, 2].some((step) => below.hasFigures(end + step))) return undefined;

  const rows = sample.slice(top, end + 1);
  const firstKnown = known.findIndex(Boolean);
  const cells = levelsOf(rows, Infinity).map((levels, column) => {
    const own = rows.map((row) => textOf(row.cells[column]).replace(/^:?[-−–—]+:?$/, ""));
    // The index's column holds the names of the levels.
    if (column < firstKnown && (indexRow || own.every(Boolean))) return textOf(indexRow?.cells[column]);
    return resolveLevels(levels.slice(0, bottom - top + 1), resolve) ?? own.filter(Boolean).join(" ");
  });
  const header: Row = { cells, line: rows[0]!.line };
  const lastLine = (indexRow ?? rows.at(-1)!).line!;
  origin.warn(`the rows from here to line ${lastLine} are read as one header`, header.line);
  const joined = {
    ...grid,
    *rows() {
      yield header;
      for (const row of grid.rows()) if (row.line! > lastLine) yield row;
    },
  };
  return { ...sheet, grid: joined, sample: firstRows(joined.rows(), sampleSize) };
}

/** Each column's cells. A merged cell of an upper level spans the empty ones to its right. */
function levelsOf(rows: readonly Row[], mostColumns: number): string[][] {
  const width = Math.min(mostColumns, Math.max(...rows.map(({ cells }) => cells.length)));
  let left: string[] = [];
  return Array.from({ length: width }, (_, column) => {
    const own = rows.map(({ cells }) => textOf(cells[column]));
    const highest = own.findIndex(Boolean);
    left = own.map((text, level) => (level < highest ? (left[level] ?? "") : text));
    return left;
  });
}

/** The header that the most levels make up. */
function resolveLevels(levels: readonly string[], resolve: Resolver): string | undefined {
  const picks = selections(levels.filter(Boolean)).sort((one, other) => other.length - one.length);
  for (const pick of picks) {
    const header = resolveParts(pick, resolve);
    if (header !== undefined) return header;
  }
  return undefined;
}

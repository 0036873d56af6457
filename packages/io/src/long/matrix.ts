import { foldName } from "@quantile-io/core/internal";
import { quote, quoteSome } from "../file/origin.js";
import { resolveParts, selections } from "../headers/name-parts.js";
import { type Cell, firstRows, lineOf, textOf } from "../table/grid.js";
import { looksNumeric } from "../table/layout.js";
import { isMissing } from "../table/number-text.js";
import { type Sheet, Table } from "../table/table.js";
import { Listing } from "./listing.js";
import { type Naming, partsOf } from "./naming.js";
import { type PivotContext, pivot } from "./pivot.js";

/** Rows and columns that are tried to find which variables a matrix holds. */
const trialSize = 8;
const mostIndexColumns = 4;
const mostFamilies = 20;
/** A network has few of the arcs that its matrix has room for, so only cells with a figure count towards this. */
const leastShareNamed = 0.5;

const wordsOf = (name: string): string[] => foldName(name).match(/[\p{L}\d]+/gu) ?? [];

/**
 * Where each header is an index, as `ash` is in `x(north,ash)`, and leading columns hold the other indexes, the wide
 * table that says the same.
 */
export function widenMatrix(sheet: Sheet, context: PivotContext): Sheet | undefined {
  const { model, meanings, origin } = context;
  const indexWords = new Set(model.variables.flatMap(({ name }) => wordsOf(name).slice(1)));
  const isIndex = (cell: Cell): boolean => {
    const words = wordsOf(textOf(cell).replace(/\.0$/, ""));
    return words.length > 0 && words.every((word) => indexWords.has(word));
  };
  const position = sheet.sample.findIndex(({ cells }) => cells.filter(isIndex).length > 1);
  // A row of nothing but numbers is data that has lost its header.
  if (position < 0 || sheet.sample[position]!.cells.every(looksNumeric)) return undefined;

  const table = new Table(sheet, position);
  const { headers } = table;
  const inMatrix = [...headers.keys()].filter((at) => isIndex(headers[at]!) && !meanings.hasUse(headers[at]!));
  const beside = [...headers.keys()].filter((at) => !inMatrix.includes(at));
  // Each cell as a row of a long table: what stands beside the matrix, the cell's header, and its value.
  const trial = firstRows(table.rows(), trialSize).flatMap((row) =>
    inMatrix
      .filter((at) => hasFigure(table.text(row, at)))
      .slice(0, trialSize)
      .map((at) => [...beside.map((column) => table.text(row, column)), headers[at]!]),
  );
  const indexColumns = [...beside.keys()].filter((at) => trial.some((row) => isIndex(row[at]!)));
  const resolve = (naming: Naming, row: readonly string[]): string | undefined =>
    resolveParts(
      partsOf(naming, (at) => row[at]!),
      (typed) => meanings.resolve(typed),
    );
  const namings = namingsOf(
    familiesWith(
      inMatrix.map((at) => headers[at]!),
      context,
    ),
    indexColumns,
    beside.length,
  );
  // A naming that leaves out an index suits as many cells, but gives them fewer different names.
  const counts = namings.map((naming) => {
    const names = trial.flatMap((row) => resolve(naming, row) ?? []);
    return names.length < leastShareNamed * trial.length ? 0 : new Set(names).size;
  });
  const most = Math.max(0, ...counts);
  if (most === 0) return undefined;
  const naming = chooseFamily(
    namings.filter((_, at) => counts[at] === most),
    table,
    context,
  );

  const columns = Array.from({ length: beside.length + 2 }, (): Cell[] => []);
  const lines: (number | undefined)[] = [];
  let above: string[] = [];
  for (const row of table.rowsBeforeTotals(beside, "part of the matrix")) {
    const texts = beside.map((at) => table.text(row, at));
    const merged = sheet.grid.mergesCells ? texts.findIndex(Boolean) : 0;
    above = texts.map((text, at) => (at < merged ? (above[at] ?? "") : text));
    for (const at of inMatrix) {
      const cells = [...above, headers[at]!];
      const text = table.text(row, at);
      if (text === "" || (!hasFigure(text) && resolve(naming, cells) === undefined)) continue;
      for (const [column, cell] of [...cells, row.cells[at]!].entries()) columns[column]!.push(cell);
      lines.push(lineOf(row, at));
    }
  }
  const listing = new Listing([...beside.map((at) => headers[at]!), "column", "value"], columns, lines);
  const { line } = table.headerPlace;
  const { grid, dropped } = pivot(listing, [{ column: beside.length + 1, naming, ending: "" }], { ...context, line });
  const example = trial.find((row) => resolve(naming, row) !== undefined)!;
  const [across, ...down] = [
    example.at(-1)!,
    ...naming.indexColumns.flatMap((at) => (at < beside.length ? example[at]! : [])),
  ];
  const place = `under ${quote(across)}${down.length > 0 ? ` and beside ${quoteSome(down)}` : ""}`;
  origin.warn(`this is read as a matrix, in which the cell ${place} is ${quote(resolve(naming, example)!)}`, line);
  const unread = dropped.map((at) => listing.headers[at]!).filter(Boolean);
  if (unread.length > 0) origin.warn(`columns that change within one entry are not read: ${quoteSome(unread)}`, line);
  const wide = { ...grid, delimiter: sheet.grid.delimiter };
  return { ...sheet, grid: wide, sample: firstRows(wide.rows(), 1) };
}

function hasFigure(text: string): boolean {
  return !isMissing(text) && Number(text) !== 0;
}

/** What may stand before the indexes in the variables that have one of these indexes. */
function familiesWith(indexes: readonly string[], { model }: PivotContext): string[] {
  const wanted = new Set(indexes.flatMap(wordsOf));
  const families = new Set<string>();
  for (const { name } of model.variables) {
    if (!wordsOf(name).some((word) => wanted.has(word))) continue;
    const bracket = name.search(/_?[([]/);
    const ends = bracket > 0 ? [bracket] : Array.from(name.matchAll(/(?<=.)_/g), ({ index }) => index);
    for (const end of ends) families.add(name.slice(0, end));
  }
  return [...families].sort((one, other) => one.length - other.length).slice(0, mostFamilies);
}

/** The header is tried as the last index first, so that a square matrix goes from its rows to its columns. */
function namingsOf(families: readonly string[], columns: readonly number[], headerAt: number): Naming[] {
  const picks = selections(columns.slice(0, mostIndexColumns));
  const orders = [...picks.map((pick) => [...pick, headerAt]), ...picks.slice(1).map((pick) => [headerAt, ...pick])];
  return families.flatMap((stem) => orders.map((indexColumns) => ({ stem, indexColumns })));
}

/** Where several families have the same indexes, the corner cell or the file's name must tell which is meant. */
function chooseFamily(namings: readonly Naming[], table: Table, { origin }: PivotContext): Naming {
  const families = [...new Set(namings.map(({ stem }) => String(stem)))];
  const fileStem = /([^/\\.]+)[^/\\]*$/.exec(origin.file ?? "")?.[1] ?? "";
  const family =
    families.length === 1
      ? families[0]
      : (families.find((name) => table.find(name) !== undefined) ??
        families.find((name) => foldName(name) === foldName(fileStem)));
  const naming = namings.find(({ stem }) => stem === family);
  if (naming) return naming;
  throw table.headerError(0, `this matrix may hold any of ${quoteSome(families)}; write one in its top left cell`);
}

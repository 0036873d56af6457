import type { Place } from "@quantile-io/core";
import { checkSize, suggest } from "@quantile-io/core/internal";
import { type Origin, quote } from "../file/origin.js";
import { type Cell, type Grid, isBlank, lineOf, type Row, textOf } from "./grid.js";
import { looksNumeric } from "./layout.js";
import { NameIndex } from "./names.js";
import { type Mark, NumberReader } from "./numbers.js";
import { withoutSummaryRows } from "./summary-rows.js";

/** A file's cells, with how to read their numbers and where to report their faults. */
export interface Sheet {
  readonly grid: Grid;
  /** The grid's first rows that are not blank. */
  readonly sample: readonly Row[];
  readonly mark: Mark | undefined;
  readonly origin: Origin;
}

/** A cell's number, or `null` for a gap. */
export type NumberAt = (row: Row, column: number, allowInfinite?: boolean) => number | null;

/** Rows under a header, each checked to have a cell for every column. */
export class Table {
  /** Trimmed. A column with no header has "". */
  readonly headers: readonly string[];
  readonly headerPlace: Place;
  readonly #grid: Grid;
  readonly #origin: Origin;
  readonly #mark: Mark | undefined;
  readonly #header: Row;
  readonly #rowsToSkip: number;
  readonly #index: NameIndex;

  /** `position` is the header's in the sheet's sample. */
  constructor({ grid, sample, mark, origin }: Sheet, position: number) {
    this.#grid = grid;
    this.#origin = origin;
    this.#mark = mark;
    this.#header = sample[position]!;
    this.#rowsToSkip = position + 1;
    const headers = this.#header.cells.map(textOf);
    this.headers = hasRowNames(headers.length, sample.slice(position + 1)) ? ["", ...headers] : headers;
    this.headerPlace = origin.place(lineOf(this.#header, 0));

    const seen = new Set<string>();
    this.headers.forEach((header, column) => {
      if (seen.has(header)) throw this.headerError(column, `${quote(header)} is a header twice; rename or remove one`);
      if (header !== "") seen.add(header);
    });
    this.#index = new NameIndex(seen);
  }

  /** Another table that was made from this one, and reads its numbers and reports its faults in the same way. */
  derived(headers: readonly string[], rows: readonly Row[]): Table {
    const header = { cells: headers, line: this.headerPlace.line };
    const grid = { rows: () => [header, ...rows], delimiter: this.#grid.delimiter };
    return new Table({ grid, sample: [header], mark: this.#mark, origin: this.#origin }, 0);
  }

  /** The rows below the header, without blank ones and the header's repeats in files that were joined. */
  *rows(): Generator<Row> {
    const width = this.headers.length;
    const needed = this.headers.findLastIndex((header) => header !== "") + 1;
    const header = this.#header.cells;
    let count = -this.#rowsToSkip;
    for (const row of this.#grid.rows()) {
      const { cells, line } = row;
      if (cells.every(isBlank) || ++count <= 0) continue;
      checkSize("rows", count, this.headerPlace);
      checkSize("cells", count * width, this.headerPlace);
      if (cells[0] === header[0] && cells.every((cell, at) => cell === header[at]) && !cells.every(looksNumeric))
        continue;
      if (cells.length < needed || (cells.length > width && !cells.slice(width).every(isBlank))) {
        throw this.#origin.error(this.#ragged(cells), line);
      }
      yield row;
    }
  }

  /** `rows`, without closing ones that a label in these columns calls totals or means. `kind` is what a row is. */
  rowsBeforeTotals(labelColumns: readonly number[], kind: string): Generator<Row> {
    return withoutSummaryRows(this.rows(), labelColumns, kind, this.#origin);
  }

  /** All of `rowsBeforeTotals`, where any column may hold the label. There must be one `kind`, such as "day". */
  entries(kind: string): Row[] {
    const rows = [...this.rowsBeforeTotals([...this.headers.keys()], "an entry")];
    if (rows.length === 0) throw this.headerError(0, `there is no ${kind} below the header; add a row`);
    return rows;
  }

  /** The column with this header, in any case or spacing. */
  find(name: string): number | undefined {
    const [match, other] = this.#index.matches(name);
    if (match === undefined) return undefined;
    const column = this.headers.indexOf(match);
    if (other === undefined) return column;
    throw this.headerError(column, `both ${quote(match)} and ${quote(other)} could be ${quote(name)}; rename one`);
  }

  /** The column of the first of these headers that the table has. */
  findAny(names: readonly string[]): number | undefined {
    return names.map((name) => this.find(name)).find((column) => column !== undefined);
  }

  /** As `find`, for a column that must be there. Headers that belong to the `others` are not suggested in its place. */
  column(name: string, others: readonly string[] = []): number {
    const column = this.find(name);
    if (column !== undefined) return column;
    const taken = new Set(others.flatMap((other) => this.#index.matches(other)));
    const spare = [...this.#index.names].filter((header) => !taken.has(header));
    throw this.headerError(0, `there is no column ${quote(name)}${suggest(name, spare) || "; add one"}`);
  }

  text(row: Row, column: number): string {
    return textOf(row.cells[column]);
  }

  /** The known name that a cell holds in any case or spacing, or else its text. */
  name(row: Row, column: number, known: NameIndex): string {
    const typed = this.text(row, column);
    return known.only(typed, this.place(row, column)) ?? typed;
  }

  place(row: Row, column?: number): Place {
    return this.#origin.place(lineOf(row, column));
  }

  headerError(column: number, reason: string): Error {
    return this.rowError(this.#header, reason, column);
  }

  rowError(row: Row, reason: string, column?: number): Error {
    return this.#origin.error(reason, lineOf(row, column));
  }

  warnOfHeader(column: number, reason: string): void {
    this.#origin.warn(reason, lineOf(this.#header, column));
  }

  warnOfRow(row: Row, reason: string): void {
    this.#origin.warn(reason, lineOf(row));
  }

  /** `reason` goes on from the column's name. */
  cellError(row: Row, column: number, reason: string): Error {
    return this.rowError(row, `${quote(this.headers[column]!)} ${reason}`, column);
  }

  /** A reader for the cells of these columns, which together decide the decimal mark. */
  numbers(columns: readonly number[]): NumberAt {
    const part = { headers: this.headers, columns, delimiter: this.#grid.delimiter, rows: () => this.rows() };
    const reader = new NumberReader(part, this.#origin, this.#mark);
    return (row, column, allowInfinite) => reader.read(row, column, allowInfinite);
  }

  /** As `numbers`, for columns that cannot be negative. */
  amounts(columns: readonly number[]): NumberAt {
    const number = this.numbers(columns);
    return (row, column, allowInfinite) => {
      const amount = number(row, column, allowInfinite);
      if (amount === null || amount >= 0) return amount;
      throw this.rowError(row, `column ${quote(this.headers[column]!)} holds ${amount}; give 0 or more`, column);
    };
  }

  #ragged({ length }: readonly Cell[]): string {
    const remedy =
      length < this.headers.length
        ? "add the missing ones, empty if need be, or remove the row"
        : this.#grid.delimiter === ","
          ? "put quotes around any number or text that holds a comma"
          : "remove the extra ones, or set `delimiter`";
    return `this row has ${length} ${length === 1 ? "cell" : "cells"} and the header ${this.headers.length}; ${remedy}`;
  }
}

/** R's write.table begins each row with its name or number, and gives that column no header cell at all. */
function hasRowNames(width: number, rows: readonly Row[]): boolean {
  return (
    rows.length > 1 &&
    rows.every(({ cells }) => cells.length === width + 1) &&
    rows.some(({ cells }) => !isBlank(cells[width]!)) &&
    (rows.every(({ cells }, index) => cells[0] === String(index + 1)) ||
      rows.every(({ cells }) => !looksNumeric(cells[0]!) && !isBlank(cells[0]!)))
  );
}

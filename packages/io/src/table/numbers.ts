import { InputError } from "@quantile-io/core";
import { type Origin, quote } from "../file/origin.js";
import { lineOf, type Row, textOf } from "./grid.js";
import { isDash, isMissing, isNumber, type Readings, readingsOf, truthOf } from "./number-text.js";

export type Mark = keyof Readings;

/** The part of a table that holds numbers. */
export interface NumberColumns {
  readonly headers: readonly string[];
  readonly columns: readonly number[];
  readonly delimiter: string | undefined;
  rows(): Iterable<Row>;
}

const whole = /^-?\d+$/;
const plain = /^-?\d+\.\d+(?:[eE][-+]?\d+)?$/;
const plainWithComma = /^-?\d+,\d+$/;
/** A refusal names this many of a table's bad cells. */
const mostFaults = 10;

/** Reads a table's numbers, all under one decimal mark: the one given, or else the one that its cells prove. */
export class NumberReader {
  readonly #table: NumberColumns;
  readonly #origin: Origin;
  #mark: Mark | undefined;
  /** Why the mark is what it is. */
  #because = "`decimal` says otherwise";
  #provedAt: number | undefined;
  #warnedOfDash = false;
  #truthColumns: ReadonlySet<number> | undefined;

  constructor(table: NumberColumns, origin: Origin, mark: Mark | undefined) {
    this.#table = table;
    this.#origin = origin;
    this.#mark = mark;
  }

  /** `null` for a missing value. An infinite one is refused unless it is allowed. */
  read(row: Row, column: number, allowInfinite = false): number | null {
    const cell = row.cells[column] ?? "";
    let value: number | null;
    if (typeof cell === "number") value = Number.isNaN(cell) ? null : cell;
    else if ((this.#mark === "point" && plain.test(cell)) || whole.test(cell)) value = Number(cell);
    else if (this.#mark === "comma" && plainWithComma.test(cell)) value = Number(cell.replace(",", "."));
    else value = this.#readText(cell.trim(), row, column);
    if (value === null) return null;
    if (!allowInfinite && !Number.isFinite(value)) {
      throw this.#error(row, column, "which is infinite; give a finite number");
    }
    // Adding zero turns -0 into 0.
    return value + 0;
  }

  #readText(text: string, row: Row, column: number): number | null {
    if (isMissing(text)) {
      if (isDash(text) && !this.#warnedOfDash) {
        this.#warnedOfDash = true;
        this.#warn(row, column, "and each such dash is read as a missing value; where it means zero, write 0");
      }
      return null;
    }
    if (this.#isTruth(text, column)) return truthOf(text)!;
    const readings = readingsOf(text);
    const { point, comma } = readings;
    if (point === comma) return point;
    if (Number.isNaN(point) && Number.isNaN(comma)) {
      const remedy = text.endsWith("%") ? "write it without %, in the model's unit" : "correct it";
      throw this.#error(row, column, `which is not a number; ${remedy}${this.#otherFaults(row, column)}`);
    }
    this.#mark ??= this.#provedMark() ?? this.#customaryMark(readings, row, column);
    const value = readings[this.#mark];
    if (Number.isNaN(value)) {
      const other = this.#mark === "point" ? "comma" : "point";
      throw this.#error(row, column, `with a decimal ${other}, but ${this.#because}; use one mark throughout`);
    }
    // One slip such as "1,5" in a comma-separated file must not turn every 1.234 into a thousand and more.
    if (this.#provedAt && this.#mark === "comma" && this.#table.delimiter === "," && !Number.isNaN(point)) {
      if (text.includes(".")) throw this.#error(row, column, twoWays(readings));
    }
    return value;
  }

  /** A word such as "yes" is 1 or 0 only in a column with no other amounts. */
  #isTruth(text: string, column: number): boolean {
    if (truthOf(text) === undefined) return false;
    if (!this.#truthColumns) {
      const columns = new Set(this.#table.columns);
      for (const { cells } of this.#soundRows()) {
        for (const at of columns) {
          const other = textOf(cells[at]);
          if (truthOf(other) === undefined && !/^[01](?:[.,]0*)?$/.test(other) && isNumber(other)) columns.delete(at);
        }
      }
      this.#truthColumns = columns;
    }
    return this.#truthColumns.has(column);
  }

  /** Goes on from the refusal of one cell to the others that are no numbers, so that all can be mended at once. */
  #otherFaults(first: Row, firstColumn: number): string {
    const faults: string[] = [];
    let hasMore = false;
    for (const row of this.#soundRows()) {
      for (const column of this.#table.columns) {
        const text = textOf(row.cells[column]);
        if (whole.test(text) || plain.test(text) || isMissing(text) || isNumber(text)) continue;
        const line = lineOf(row, column);
        const isFirst =
          column === firstColumn && line === lineOf(first, column) && text === textOf(first.cells[column]);
        if (isFirst || this.#isTruth(text, column)) continue;
        hasMore = faults.length === mostFaults - 1;
        if (hasMore) break;
        faults.push(`${quote(text)} for ${quote(this.#table.headers[column]!)}${line ? ` on line ${line}` : ""}`);
      }
      if (hasMore) break;
    }
    return faults.length === 0 ? "" : `. The same goes for ${faults.join(", ")}${hasMore ? ", and more" : ""}`;
  }

  /** The rows up to any that the table refuses. That fault is told when the reading comes to it. */
  *#soundRows(): Generator<Row> {
    try {
      yield* this.#table.rows();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  /** The mark of the first cell that is a number under only one. */
  #provedMark(): Mark | undefined {
    for (const row of this.#table.rows()) {
      for (const column of this.#table.columns) {
        const cell = row.cells[column];
        if (typeof cell !== "string" || !/[.,]/.test(cell)) continue;
        const { point, comma } = readingsOf(cell.trim());
        if (Number.isNaN(point) === Number.isNaN(comma)) continue;
        const mark = Number.isNaN(comma) ? "point" : "comma";
        this.#provedAt = lineOf(row, column);
        this.#because = `line ${this.#provedAt} has ${quote(cell)}, with a decimal ${mark}`;
        return mark;
      }
    }
    return undefined;
  }

  /** Every cell reads both ways. Where custom settles it, that is said; elsewhere the user must. */
  #customaryMark(readings: Readings, row: Row, column: number): Mark {
    const { delimiter } = this.#table;
    const hasComma = String(row.cells[column]).includes(",");
    const mark = delimiter === ";" ? "comma" : "point";
    if (delimiter === ";" ? !hasComma : hasComma && delimiter !== ",")
      throw this.#error(row, column, twoWays(readings));
    if (hasComma || delimiter !== ",") {
      const other = mark === "point" ? "comma" : "point";
      this.#warn(row, column, `which is read as ${readings[mark]}; for ${readings[other]}, set \`decimal: ${other}\``);
    }
    return mark;
  }

  #error(row: Row, column: number, reason: string): Error {
    return this.#origin.error(this.#about(row, column, reason), lineOf(row, column));
  }

  #warn(row: Row, column: number, reason: string): void {
    this.#origin.warn(this.#about(row, column, reason), lineOf(row, column));
  }

  #about(row: Row, column: number, reason: string): string {
    const where = row.line === undefined ? "row" : "column";
    return `${where} ${quote(this.#table.headers[column]!)} holds ${quote(String(row.cells[column]).trim())}, ${reason}`;
  }
}

function twoWays({ point, comma }: Readings): string {
  return `which may be ${point} or ${comma}; set \`decimal: point\` for the first or \`decimal: comma\` for the second`;
}

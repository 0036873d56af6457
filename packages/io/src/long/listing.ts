import { foldName } from "@quantile-io/core/internal";
import { type Cell, lineOf, textOf } from "../table/grid.js";
import type { Table } from "../table/table.js";
import { firstRowsOf, onePart, type Partition, refine } from "./partition.js";

/** A long table's cells, held by column. */
export class Listing {
  readonly headers: readonly string[];
  readonly lines: readonly (number | undefined)[];
  readonly #columns: readonly (readonly Cell[])[];
  readonly #partitions = new Map<number, Partition>();
  readonly #named = new Map<number, Partition>();

  constructor(
    headers: readonly string[],
    columns: readonly (readonly Cell[])[],
    lines: readonly (number | undefined)[],
  ) {
    this.headers = headers;
    this.#columns = columns;
    this.lines = lines;
  }

  /** With `merged`, a row's leading empty cells repeat those above, as pandas writes an index into a workbook. */
  static of(table: Table, merged: boolean): Listing {
    const columns = table.headers.map((): Cell[] => []);
    const lines: (number | undefined)[] = [];
    for (const row of table.rows()) {
      let leading = merged;
      for (const [at, column] of columns.entries()) {
        const cell = row.cells[at] ?? "";
        leading &&= cell === "";
        const above = column.at(-1);
        // Repeats share one string, which halves the memory of a sorted table.
        column.push(leading || cell === above ? (above ?? "") : cell);
      }
      lines.push(lineOf(row));
    }
    return new Listing(table.headers, columns, lines);
  }

  get length(): number {
    return this.lines.length;
  }

  cell(row: number, column: number): Cell {
    return this.#columns[column]![row]!;
  }

  text(row: number, column: number): string {
    return textOf(this.cell(row, column));
  }

  /** Up to this many rows from all over the table, at steps of the golden ratio so as to miss no period. */
  sample(count: number): string[][] {
    const rowAt = (k: number): number =>
      this.length <= count ? k : Math.floor(((k * 0.6180339887) % 1) * this.length);
    return Array.from({ length: Math.min(count, this.length) }, (_, k) =>
      this.headers.map((_, column) => this.text(rowAt(k), column)),
    );
  }

  /** The rows, divided by their text in these columns. */
  partition(columns: readonly number[]): Partition {
    return columns.reduce((partition, column) => refine(partition, this.#byText(column)), onePart(this.length));
  }

  /** As `partition`, where texts that differ only in case or spacing are the same. */
  partitionByName(columns: readonly number[]): Partition {
    return columns.reduce((partition, column) => refine(partition, this.#byName(column)), onePart(this.length));
  }

  #byName(column: number): Partition {
    if (!this.#named.has(column)) this.#named.set(column, this.#folded(column));
    return this.#named.get(column)!;
  }

  #folded(column: number): Partition {
    const exact = this.#byText(column);
    const seen = new Map<string, number>();
    const merged = firstRowsOf(exact).map((row) => {
      const name = foldName(this.text(row, column));
      return seen.get(name) ?? seen.set(name, seen.size).size - 1;
    });
    return seen.size === exact.count ? exact : { parts: exact.parts.map((part) => merged[part]!), count: seen.size };
  }

  #byText(column: number): Partition {
    let partition = this.#partitions.get(column);
    if (!partition) {
      const seen = new Map<string, number>();
      const parts = new Int32Array(this.length);
      for (let row = 0; row < parts.length; row++) {
        const text = this.text(row, column);
        const part = seen.get(text) ?? seen.size;
        if (part === seen.size) seen.set(text, part);
        parts[row] = part;
      }
      partition = { parts, count: seen.size };
      this.#partitions.set(column, partition);
    }
    return partition;
  }
}

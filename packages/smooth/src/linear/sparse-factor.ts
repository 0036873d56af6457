import type { Ordering } from "./ordering.js";

/** A pivot that has lost all but this share of its diagonal entry belongs to a row that repeats earlier ones. */
const LOST_PIVOT = 1e-15;

/**
 * L D Lᵀ for many symmetric matrices with one pattern. A matrix and its factor are one array of `length` numbers, by
 * columns with the diagonal first.
 */
export class SparseFactor {
  readonly length: number;
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;
  /** Row by row, the entries left of the diagonal: where each stands, and its column. */
  private readonly left: { readonly starts: Int32Array; readonly entries: Int32Array; readonly columns: Int32Array };
  private readonly column: Float64Array;

  constructor({ below }: Ordering) {
    this.starts = startsOf(below.map(({ length }) => length + 1));
    this.length = this.starts[below.length]!;
    this.rows = new Int32Array(this.length);
    this.column = new Float64Array(below.length);
    const counts = below.map(() => 0);
    for (const rows of below) for (const row of rows) counts[row]!++;
    const starts = startsOf(counts);
    this.left = { starts, entries: new Int32Array(this.length), columns: new Int32Array(this.length) };
    const free = starts.slice();
    below.forEach((rows, j) => {
      this.rows[this.starts[j]!] = j;
      this.rows.set(rows, this.starts[j]! + 1);
      rows.forEach((row, t) => {
        this.left.entries[free[row]!] = this.starts[j]! + 1 + t;
        this.left.columns[free[row]!++] = j;
      });
    });
  }

  /** Where an entry on or below the diagonal stands. */
  entryAt(row: number, column: number): number {
    let [low, high] = [this.starts[column]!, this.starts[column + 1]! - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.rows[middle]! < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Factors in place, after adding `ridge` to the diagonal. A row that repeats earlier ones drops out of every solve. */
  factor(values: Float64Array, ridge: number): void {
    const { starts, rows, left, column } = this;
    for (let j = 0; j < column.length; j++) {
      const start = starts[j]!;
      const end = starts[j + 1]!;
      for (let t = start; t < end; t++) column[rows[t]!] = values[t]!;
      for (let s = left.starts[j]!; s < left.starts[j + 1]!; s++) {
        const entry = left.entries[s]!;
        const k = left.columns[s]!;
        if (values[entry] === 0) continue;
        const weight = values[entry]! * values[starts[k]!]!;
        for (let t = entry, last = starts[k + 1]!; t < last; t++) column[rows[t]!]! -= weight * values[t]!;
      }
      const pivot = column[j]! + ridge > LOST_PIVOT * values[start]! ? column[j]! + ridge : Infinity;
      values[start] = pivot;
      for (let t = start + 1; t < end; t++) values[t] = column[rows[t]!]! / pivot;
    }
  }

  /** Solves in place. */
  solve(values: Float64Array, x: Float64Array): void {
    const { starts, rows } = this;
    for (let j = 0; j < x.length; j++) {
      const own = x[j]!;
      for (let t = starts[j]! + 1, end = starts[j + 1]!; t < end; t++) x[rows[t]!]! -= values[t]! * own;
    }
    for (let j = x.length - 1; j >= 0; j--) {
      let own = x[j]! / values[starts[j]!]!;
      for (let t = starts[j]! + 1, end = starts[j + 1]!; t < end; t++) own -= values[t]! * x[rows[t]!]!;
      x[j] = own;
    }
  }
}

/** Where each of some lists begins when they are laid end to end, and where the last ends. */
export function startsOf(lengths: readonly number[]): Int32Array {
  const starts = new Int32Array(lengths.length + 1);
  for (const [at, length] of lengths.entries()) starts[at + 1] = starts[at]! + length;
  return starts;
}

import type { SparseVector } from "@quantile-io/core/internal";

/** A list of sparse vectors in three flat arrays. Many small arrays would keep the garbage collector busy. */
export class SparseRows {
  count = 0;
  /** Where each vector's entries start. The one after the last is their total. */
  starts: Int32Array = new Int32Array(4);
  columns: Int32Array = new Int32Array(0);
  values: Float64Array = new Float64Array(0);

  get entries(): number {
    return this.starts[this.count]!;
  }

  push({ columns, values }: SparseVector, from = 0, to = columns.length): void {
    let end = this.entries;
    if (this.count + 1 === this.starts.length)
      this.starts = copied(this.starts, new Int32Array(4 * this.starts.length));
    if (end + to - from > this.columns.length) {
      const room = 2 * (end + to - from);
      this.columns = copied(this.columns, new Int32Array(room));
      this.values = copied(this.values, new Float64Array(room));
    }
    for (let t = from; t < to; t++, end++) {
      this.columns[end] = columns[t]!;
      this.values[end] = values[t]!;
    }
    this.starts[++this.count] = end;
  }

  at(row: number): SparseVector {
    const [from, to] = [this.starts[row], this.starts[row + 1]];
    return { columns: this.columns.subarray(from, to), values: this.values.subarray(from, to) };
  }

  dot(row: number, x: Float64Array): number {
    const { columns, values } = this;
    let sum = 0;
    for (let t = this.starts[row]!, end = this.starts[row + 1]!; t < end; t++) sum += values[t]! * x[columns[t]!]!;
    return sum;
  }

  /** The length of the difference of two vectors, with each entry divided by its scale. `scratch` is zero before and after. */
  distance(one: number, other: number, scales: Float64Array, scratch: Float64Array): number {
    const { starts, columns, values } = this;
    for (let t = starts[other]!; t < starts[other + 1]!; t++) scratch[columns[t]!] = values[t]!;
    let squares = 0;
    for (let t = starts[one]!; t < starts[one + 1]!; t++) {
      squares += ((values[t]! - scratch[columns[t]!]!) / scales[columns[t]!]!) ** 2;
      scratch[columns[t]!] = 0;
    }
    for (let t = starts[other]!; t < starts[other + 1]!; t++) {
      squares += (scratch[columns[t]!]! / scales[columns[t]!]!) ** 2;
      scratch[columns[t]!] = 0;
    }
    return Math.sqrt(squares);
  }

  copy(): SparseRows {
    const { count, entries, starts, columns, values } = this;
    const arrays = { starts: starts.slice(), columns: columns.slice(0, entries), values: values.slice(0, entries) };
    return Object.assign(new SparseRows(), { count, ...arrays });
  }

  /** A list of the vectors at these positions. */
  picked(rows: readonly number[]): SparseRows {
    const picked = new SparseRows();
    for (const row of rows) picked.push(this, this.starts[row], this.starts[row + 1]);
    return picked;
  }
}

function copied<T extends Int32Array | Float64Array>(from: T, into: T): T {
  into.set(from);
  return into;
}

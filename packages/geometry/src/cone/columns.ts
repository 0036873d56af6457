import type { Region } from "../polyhedron/region.js";

/** A region's inequalities by column, so that a sparse direction costs only the rows that it meets. */
export class Columns {
  readonly normals: Region["normals"];
  /** After `multiply`, the product of each row that it returned. */
  readonly rates: Float64Array;
  /** Column j's entries are at `starts[j]` up to `starts[j + 1]`. */
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;
  private readonly values: Float64Array;
  private readonly isMet: Uint8Array;

  constructor({ normals, inequalities, width }: Region) {
    this.normals = normals;
    this.rates = new Float64Array(inequalities);
    this.isMet = new Uint8Array(inequalities);
    const starts = new Int32Array(width + 1);
    for (let row = 0; row < inequalities; row++) for (const j of normals[row]!.columns) starts[j]!++;
    for (let j = 0; j < width; j++) starts[j + 1]! += starts[j]!;
    this.rows = new Int32Array(starts[width]!);
    this.values = new Float64Array(starts[width]!);
    for (let row = 0; row < inequalities; row++) {
      const { columns, values } = normals[row]!;
      for (let t = 0; t < columns.length; t++) {
        const at = --starts[columns[t]!]!;
        this.rows[at] = row;
        this.values[at] = values[t]!;
      }
    }
    this.starts = starts;
  }

  /** The rows that share a variable with a direction. */
  multiply(direction: Float64Array): number[] {
    const { starts, rows, values, rates, isMet } = this;
    const met: number[] = [];
    for (let j = 0; j < direction.length; j++) {
      const part = direction[j]!;
      if (part === 0) continue;
      for (let at = starts[j]!; at < starts[j + 1]!; at++) {
        const row = rows[at]!;
        if (isMet[row] === 0) {
          isMet[row] = 1;
          rates[row] = 0;
          met.push(row);
        }
        rates[row]! += part * values[at]!;
      }
    }
    for (const row of met) isMet[row] = 0;
    return met;
  }
}

import type { Decision } from "../forward.js";

/** Some decisions by variable. A wide model has too many variables to give each an array of its own. */
export class Columns {
  /** One more than the last variable that is not always 0. */
  readonly width: number;
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;
  private readonly values: Float64Array;
  private readonly column: Float64Array;

  constructor(decisions: readonly Decision[]) {
    this.width = decisions.reduce((width, { columns }) => Math.max(width, (columns.at(-1) ?? -1) + 1), 0);
    const starts = new Int32Array(this.width + 1);
    for (const { columns } of decisions) for (let t = 0; t < columns.length; t++) starts[columns[t]! + 1]!++;
    for (let j = 0; j < this.width; j++) starts[j + 1]! += starts[j]!;
    this.starts = starts;
    this.rows = new Int32Array(starts[this.width]!);
    this.values = new Float64Array(this.rows.length);
    this.column = new Float64Array(decisions.length);
    const free = starts.slice();
    decisions.forEach(({ columns, values }, k) => {
      for (let t = 0; t < columns.length; t++) {
        const at = free[columns[t]!]!++;
        this.rows[at] = k;
        this.values[at] = values[t]!;
      }
    });
  }

  /** A variable's values, zeros and NaN included, until the next call. `undefined` where it is always 0. */
  of(variable: number): Float64Array | undefined {
    const { starts, rows, values, column } = this;
    if (variable >= this.width || starts[variable] === starts[variable + 1]) return undefined;
    column.fill(0);
    for (let at = starts[variable]!; at < starts[variable + 1]!; at++) column[rows[at]!] = values[at]!;
    return column;
  }
}

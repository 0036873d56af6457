import { InputError } from "@quantile-io/core";
import type { Program, Row } from "./program.js";
import { allowance, tolerances } from "./tolerances.js";
import { largest, lift } from "./vectors.js";

interface WorkingRow extends Row {
  lower: number;
  upper: number;
  /** The caller's row times this is the row here. */
  readonly factor: number;
  /** The largest coefficient of a continuous column. Integers are left out, so that a big M weighs nothing. */
  readonly unit: number;
}

/**
 * A changeable copy of a program, as backends get it and as their answers are checked. Small rows and costs are lifted
 * to about 1, since a backend's tolerances are absolute, and integers have whole bounds.
 */
export class WorkingProgram implements Program {
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rows: readonly WorkingRow[];
  readonly integers: readonly number[];
  /** The caller's cost times this is the cost here. */
  costFactor = 1;

  constructor(program: Program) {
    const width = program.cost.length;
    this.cost = new Float64Array(width);
    this.lower = new Float64Array(width);
    this.upper = new Float64Array(width);
    this.integers = [...new Set(program.integers)];
    const isInteger = new Uint8Array(width);
    for (const column of this.integers) {
      if (isInteger[column] === undefined) throw new InputError(`\`integers\` names column ${column} of ${width}`);
      isInteger[column] = 1;
    }
    const lastRow = new Int32Array(width).fill(-1);
    this.rows = program.rows.map((row, index) => this.adopt(row, index, isInteger, lastRow));
    this.setCost(program.cost);
    this.setColumnLimits(program.lower, program.upper);
    this.setRowLimits(
      program.rows.map((row) => row.lower),
      program.rows.map((row) => row.upper),
    );
  }

  setCost(cost: ArrayLike<number>): void {
    checkLength("costs", cost, this.cost.length);
    const size = largest(cost);
    if (!Number.isFinite(size)) throw new InputError(`a program's cost holds ${size}; costs must be finite`);
    this.costFactor = lift(size);
    for (let j = 0; j < cost.length; j++) this.cost[j] = cost[j]! * this.costFactor;
  }

  setColumnLimits(lower: ArrayLike<number>, upper: ArrayLike<number>): void {
    checkLimits("column", lower, upper, this.cost.length);
    this.lower.set(lower);
    for (let j = 0; j < lower.length; j++) this.upper[j] = uncrossed(lower[j]!, upper[j]!, 1);
    for (const j of this.integers) {
      this.lower[j] = Math.ceil(lower[j]! - tolerances.feasibility) + 0;
      this.upper[j] = Math.floor(upper[j]! + tolerances.feasibility);
    }
  }

  setRowLimits(lower: ArrayLike<number>, upper: ArrayLike<number>): void {
    checkLimits("row", lower, upper, this.rows.length);
    this.rows.forEach((row, i) => {
      row.lower = lower[i]! * row.factor;
      row.upper = uncrossed(row.lower, upper[i]! * row.factor, row.unit);
      if (row.columns.length > 0) return;
      // An empty row that holds within tolerance must hold for every backend.
      if (row.lower <= tolerances.feasibility) row.lower = Math.min(row.lower, 0);
      if (row.upper >= -tolerances.feasibility) row.upper = Math.max(row.upper, 0);
    });
  }

  private adopt(row: Row, index: number, isInteger: Uint8Array, lastRow: Int32Array): WorkingRow {
    checkLength(`values in row ${index}`, row.values, row.columns.length);
    const columns: number[] = [];
    const values: number[] = [];
    let continuous = 0;
    for (let k = 0; k < row.columns.length; k++) {
      const column = row.columns[k]!;
      const value = row.values[k]!;
      if (lastRow[column] === undefined || lastRow[column] === index || !Number.isFinite(value)) {
        throw new InputError(
          `row ${index} of a program has ${value} in column ${column}; ` +
            "a value must be finite, and a column must exist and appear once",
        );
      }
      lastRow[column] = index;
      if (value === 0) continue;
      columns.push(column);
      values.push(value);
      if (!isInteger[column]) continuous = Math.max(continuous, Math.abs(value));
    }
    const factor = lift(largest(values));
    const unit = Math.max(continuous * factor, 0.5);
    for (let k = 0; k < values.length; k++) values[k]! *= factor;
    return { columns, values, lower: -Infinity, upper: Infinity, factor, unit };
  }
}

/** The upper limit, raised to the lower where only rounding put it below. */
function uncrossed(lower: number, upper: number, unit: number): number {
  return upper < lower && lower < Infinity && lower - upper <= allowance(unit, Math.abs(lower)) / 20 ? lower : upper;
}

function checkLength(what: string, values: ArrayLike<number>, length: number): void {
  if (values.length !== length) throw new InputError(`a program has ${values.length} ${what}, but needs ${length}`);
}

function checkLimits(kind: string, lower: ArrayLike<number>, upper: ArrayLike<number>, length: number): void {
  checkLength(`lower ${kind} limits`, lower, length);
  checkLength(`upper ${kind} limits`, upper, length);
  if (Number.isNaN(largest(lower) + largest(upper))) {
    throw new InputError(`a program's ${kind} limits hold NaN; write an absent limit as an infinity`);
  }
}

// What is left to decide in a region, where every variable is 0 or 1. A plan often leaves most variables no choice, and
// the central path needs an interior, so those are taken out first.
import type { SparseVector } from "@quantile-io/core/internal";
import type { Region } from "../path/region.js";

export interface Presolved {
  /** By variable: its value where the limits force one, and otherwise NaN. */
  readonly forced: Float64Array;
  /** The other variables. */
  readonly free: Int32Array;
  /** Over the free variables, with only the limits that some values between 0 and 1 would break. */
  readonly region: Region;
}

/** As a share of a constraint's largest coefficient. */
const ROUNDING = 1e-9;

/** Nothing where it is plain that no plan of 0s and 1s meets the limits. */
export function presolve({ matrix, lower, upper }: Region): Presolved | undefined {
  const size = lower.length - matrix.length;
  const forced = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    const zero = lower[j]! <= 0 && upper[j]! >= 0;
    const one = lower[j]! <= 1 && upper[j]! >= 1;
    if (!zero && !one) return undefined;
    forced[j] = zero && one ? Number.NaN : Number(one);
  }
  for (let changed = true; changed; ) {
    changed = false;
    for (const [i, row] of matrix.entries()) {
      const { least, most, rounding } = activityOf(row, forced);
      const [mayRise, mayFall] = [upper[size + i]! - least + rounding, most - lower[size + i]! + rounding];
      if (mayRise < 0 || mayFall < 0) return undefined;
      for (let t = 0; t < row.columns.length; t++) {
        const j = row.columns[t]!;
        const value = row.values[t]!;
        if (!Number.isNaN(forced[j]) || Math.abs(value) <= Math.min(mayRise, mayFall)) continue;
        forced[j] = Number(Math.abs(value) > mayRise ? value < 0 : value > 0);
        changed = true;
      }
    }
  }

  const free = Int32Array.from(forced.keys()).filter((j) => Number.isNaN(forced[j]));
  const places = new Int32Array(size);
  for (const [at, j] of free.entries()) places[j] = at;
  const live = matrix.flatMap((row, i) => {
    const { fixed, least, most, rounding } = activityOf(row, forced);
    const from = lower[size + i]! > least + rounding ? lower[size + i]! - fixed : -Infinity;
    const to = upper[size + i]! < most - rounding ? upper[size + i]! - fixed : Infinity;
    if (from === -Infinity && to === Infinity) return [];
    const isFree = (_: number, t: number): boolean => Number.isNaN(forced[row.columns[t]!]);
    return { columns: row.columns.filter(isFree).map((j) => places[j]!), values: row.values.filter(isFree), from, to };
  });
  const limits = (bound: number, sides: readonly number[]): Float64Array => {
    const all = new Float64Array(free.length + sides.length).fill(bound);
    all.set(sides, free.length);
    return all;
  };
  const [froms, tos] = [live.map(({ from }) => from), live.map(({ to }) => to)];
  return { forced, free, region: { matrix: live, lower: limits(0, froms), upper: limits(1, tos) } };
}

/** Whether two presolved regions differ only in their limits. */
export function isSamePattern({ free, region: { matrix } }: Presolved, other: Presolved): boolean {
  const areEqual = (one: Int32Array | Float64Array, another: ArrayLike<number>): boolean =>
    one.length === another.length && one.every((value, t) => value === another[t]);
  const rows = other.region.matrix;
  return (
    free.length === other.free.length &&
    matrix.length === rows.length &&
    matrix.every(({ columns, values }, i) => areEqual(columns, rows[i]!.columns) && areEqual(values, rows[i]!.values))
  );
}

interface Activity {
  /** What the forced variables add. */
  readonly fixed: number;
  readonly least: number;
  readonly most: number;
  readonly rounding: number;
}

/** The values that a constraint can take. */
function activityOf({ columns, values }: SparseVector, forced: Float64Array): Activity {
  let [fixed, falling, rising, largest] = [0, 0, 0, 0];
  for (let t = 0; t < columns.length; t++) {
    const value = values[t]!;
    largest = Math.max(largest, Math.abs(value));
    if (!Number.isNaN(forced[columns[t]!])) fixed += value * forced[columns[t]!]!;
    else if (value < 0) falling += value;
    else rising += value;
  }
  return { fixed, least: fixed + falling, most: fixed + rising, rounding: ROUNDING * largest };
}

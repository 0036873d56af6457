import type { Program } from "@quantile-io/solver";

/** Minimise `cost · z` over `z >= 0`, with each row at most its limit: all that javascript-lp-solver gets right. */
export interface StandardForm {
  readonly cost: number[];
  readonly integer: boolean[];
  readonly rows: { readonly columns: number[]; readonly values: number[]; readonly limit: number }[];
}

export interface Translation {
  readonly form: StandardForm;
  /** The original objective where `z` is zero. */
  readonly offset: number;
  point(z: readonly number[]): Float64Array;
  /** Turns nonnegative weights on the form's rows into multipliers of the original rows. */
  multipliers(weights: readonly number[]): Float64Array;
}

/** Measures each column from one of its bounds, and splits a free column in two. */
export function toStandardForm({ cost, lower, upper, rows, integers }: Program): Translation {
  const form: StandardForm = { cost: [], integer: [], rows: [] };
  const isInteger = new Set(integers);
  const origin = new Float64Array(cost.length);
  const parts = Array.from(cost, (price, j) => {
    const [least, most] = [lower[j]!, upper[j]!];
    // From the cheaper bound the simplex method starts dual feasible.
    const downward = most < Infinity && (least === -Infinity || price < 0);
    origin[j] = downward ? most : least > -Infinity ? least : 0;
    const signs = least === most ? [] : downward ? [-1] : least > -Infinity ? [1] : [1, -1];
    return signs.map((sign) => {
      const column = form.cost.push(sign * price) - 1;
      form.integer.push(isInteger.has(j));
      if (most - least < Infinity) form.rows.push({ columns: [column], values: [1], limit: most - least });
      return { column, sign };
    });
  });

  const owners: { row: number; factor: number; at: number }[] = [];
  for (const [i, row] of rows.entries()) {
    if (row.lower === -Infinity && row.upper === Infinity) continue;
    const columns: number[] = [];
    const values: number[] = [];
    let atOrigin = 0;
    let continuous = 1;
    let [least, most] = [Infinity, 1];
    for (let k = 0; k < row.columns.length; k++) {
      const [j, value] = [row.columns[k]!, row.values[k]!];
      atOrigin += value * origin[j]!;
      if (parts[j]!.length === 0) continue;
      [least, most] = [Math.min(least, Math.abs(value)), Math.max(most, Math.abs(value))];
      if (!isInteger.has(j)) continuous = Math.max(continuous, Math.abs(value));
      for (const { column, sign } of parts[j]!) {
        columns.push(column);
        values.push(sign * value);
      }
    }
    // Dividing by a big M would let the solver's precision hide the rest of the row, so it is only met halfway.
    const size = Math.max(continuous, Math.sqrt(Math.min(least, most) * most));
    const scale = 2 ** -Math.floor(Math.log2(size));
    const addSide = (limit: number, factor: number): void => {
      if (!Number.isFinite(limit)) return;
      owners.push({ row: i, factor, at: form.rows.length });
      form.rows.push({ columns, values: values.map((value) => factor * value), limit: factor * (limit - atOrigin) });
    };
    addSide(row.upper, scale);
    addSide(row.lower, -scale);
  }

  return {
    form,
    offset: origin.reduce((sum, value, j) => sum + value * cost[j]!, 0),
    point: (z) => origin.map((from, j) => parts[j]!.reduce((sum, { column, sign }) => sum + sign * z[column]!, from)),
    multipliers(weights) {
      const multipliers = new Float64Array(rows.length);
      for (const { row, factor, at } of owners) multipliers[row]! -= factor * weights[at]!;
      return multipliers;
    },
  };
}

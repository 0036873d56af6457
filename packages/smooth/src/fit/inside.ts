// Whether records lie between the vertices, told without a fit. At a vertex, no more variables are off their bounds than
// there are tight constraints that hold them.
import type { Clock } from "@quantile-io/core/internal";
import { completed } from "./completed.js";
import { useOf } from "./first-limits.js";
import { sizesOf } from "./sizes.js";
import type { Row, Table } from "./table.js";

/** An entry that is within this share of its unit from a limit may be on it. */
const NEAR = 0.2;

/** "perhaps" where that rests on missing values which the constraints do not determine. */
export type Inside = "yes" | "perhaps" | "no";

/** Whether each row lies at no vertex. A value that is missing counts as off its bounds, unless there is a guess at it. */
export async function insideOf(table: Table, clock: Clock): Promise<Inside[]> {
  const counts = new Float64Array(table.rows.length).fill(1);
  const { rows } = await completed(table, counts, clock);
  const { units } = sizesOf(rows, counts);
  return rows.map((row, k) => {
    if (!canMove(row, units, () => true)) return "no";
    const isGuessed = (j: number): boolean => Number.isNaN(table.rows[k]!.values[j]);
    return row.values.some(Number.isNaN) || canMove(row, units, isGuessed) ? "perhaps" : "yes";
  });
}

/** Whether more of some variables are off their bounds than tight constraints hold. */
function canMove(row: Row, units: Float64Array, isAmong: (variable: number) => boolean): boolean {
  const { matrix, lower, upper } = row.region;
  const isTight = (entry: number, unit: number): boolean => {
    const use = useOf(row, entry);
    return lower[entry] === upper[entry] || Math.min(use - lower[entry]!, upper[entry]! - use) <= NEAR * unit;
  };
  const isFree = Array.from(units, (unit, j) => isAmong(j) && !isTight(j, unit));
  const holding = matrix.filter(({ columns, values }, i) => {
    const unit = Math.sqrt(values.reduce((sum, value, t) => sum + (value * units[columns[t]!]!) ** 2, 0));
    return columns.some((j) => isFree[j]) && isTight(units.length + i, unit);
  });
  return isFree.filter(Boolean).length > holding.length;
}

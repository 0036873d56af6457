// Whether records lie between the vertices, told without a fit. At a vertex, no more variables are off their bounds than
// there are tight constraints that hold them.
import type { Clock } from "@quantile-io/core/internal";
import { completed } from "./completed.js";
import { useOf } from "./first-limits.js";
import { sizesOf } from "./sizes.js";
import type { Row, Table } from "./table.js";

/** An entry that is within this share of its unit from a limit may be on it. */
const NEAR = 0.2;

/** The share of the rows that seem to lie at no vertex. A value that is missing counts as off its bounds. */
export async function shareInside(table: Table, clock: Clock): Promise<number> {
  const counts = new Float64Array(table.rows.length).fill(1);
  const { rows } = await completed(table, counts, clock);
  const { units } = sizesOf(rows, counts);
  return rows.filter((row) => isInside(row, units)).length / rows.length;
}

function isInside(row: Row, units: Float64Array): boolean {
  const { matrix, lower, upper } = row.region;
  const isTight = (entry: number, unit: number): boolean => {
    const use = useOf(row, entry);
    return lower[entry] === upper[entry] || Math.min(use - lower[entry]!, upper[entry]! - use) <= NEAR * unit;
  };
  const isFree = Array.from(units, (unit, j) => !isTight(j, unit));
  const holding = matrix.filter(({ columns, values }, i) => {
    const unit = Math.sqrt(values.reduce((sum, value, t) => sum + (value * units[columns[t]!]!) ** 2, 0));
    return columns.some((j) => isFree[j]) && isTight(units.length + i, unit);
  });
  return isFree.filter(Boolean).length > holding.length;
}

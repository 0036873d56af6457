import type { Table } from "../pools/table.js";
import type { WeightSpace } from "../weights/space.js";

/** How much each group counts, and each row within its group. A group of 0 is held out. */
export interface Counts {
  readonly groups: Float64Array;
  readonly rows: Float64Array;
}

/** All that an estimate depends on. */
export interface Sample {
  readonly table: Table;
  readonly space: WeightSpace;
  readonly counts: Counts;
}

/** From how much each of the table's rows counts. A group counts as much as its heaviest row. */
export function countsOf({ groupStarts }: Table, byRow: Float64Array): Counts {
  const [groups, rows] = [new Float64Array(groupStarts.length - 1), new Float64Array(byRow.length)];
  for (let g = 0; g < groups.length; g++) {
    for (let k = groupStarts[g]!; k < groupStarts[g + 1]!; k++) groups[g] = Math.max(groups[g]!, byRow[k]!);
    for (let k = groupStarts[g]!; k < groupStarts[g + 1]!; k++) rows[k] = byRow[k]! / groups[g]! || 0;
  }
  return { groups, rows };
}

/** The reverse of `countsOf`. */
export function rowCounts({ table: { groupStarts }, counts: { groups, rows } }: Sample): Float64Array {
  const byRow = rows.slice();
  for (let g = 0; g < groups.length; g++)
    for (let k = groupStarts[g]!; k < groupStarts[g + 1]!; k++) byRow[k]! *= groups[g]!;
  return byRow;
}

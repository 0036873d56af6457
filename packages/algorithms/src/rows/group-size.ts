/**
 * What the rows of one decision maker add to a cluster's share. A person counts once, for as long as any of their rows
 * counts. A row that stands alone counts as it does in the fit.
 */
export function groupSize(rows: readonly number[], counts: Float64Array, isPerson: boolean): number {
  return isPerson ? Number(rows.some((k) => counts[k]! > 0)) : counts[rows[0]!]!;
}

// Which of a table's numeric columns split a total. Their sum is the same in every row, or equals another column.
import { addDense } from "@quantile-io/core/internal";

/** Positions among the columns that were searched. */
export interface Split {
  readonly amounts: readonly number[];
  readonly total?: number | undefined;
}

/** A sum is steady where it varies by less than this share of what its columns would give if they were unrelated. */
const STEADY = 0.1;
/** A column is the total of others where it differs from their sum by less than this share of it. */
const ROUNDING = 0.02;
/** The total is looked for among this many of the columns with the largest means. */
const TOTALS_TRIED = 4;

const meanOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Takes columns without gaps. `undefined` where no set of them has a steady sum or adds up to another. */
export function findSplit(columns: readonly Float64Array[]): Split | undefined {
  const means = columns.map(meanOf);
  const centred = columns.map((values, j) => values.map((value) => value - means[j]!));
  const all = [...columns.keys()];
  for (const total of all.toSorted((a, b) => means[b]! - means[a]!).slice(0, TOTALS_TRIED)) {
    const others = all.filter((j) => j !== total && means[j]! < means[total]!);
    const { chosen, error } = nearestSum(columns, others, columns[total]!);
    if (chosen.length > 1 && error <= ROUNDING * means[total]! && isSteady(centred, chosen, error)) {
      return { amounts: chosen, total };
    }
  }
  const { chosen, error } = nearestSum(centred, all, new Float64Array(columns[0]?.length ?? 0));
  return chosen.length > 1 && isSteady(centred, chosen, error) ? { amounts: chosen } : undefined;
}

function isSteady(centred: readonly Float64Array[], chosen: readonly number[], error: number): boolean {
  const variance = chosen.reduce((sum, j) => sum + meanOf(centred[j]!.map((value) => value ** 2)), 0);
  return error < STEADY * Math.sqrt(variance);
}

/**
 * The candidates whose sum is nearest the target, and its root mean square error. It starts from them all, and drops or
 * restores one at a time for as long as that helps.
 */
function nearestSum(
  columns: readonly Float64Array[],
  candidates: readonly number[],
  target: Float64Array,
): { chosen: number[]; error: number } {
  const chosen = new Set(candidates);
  const residual = target.map((value, k) => candidates.reduce((sum, j) => sum + columns[j]![k]!, -value));
  const signOf = (j: number): number => (chosen.has(j) ? -1 : 1);
  const squaresWith = (j: number, sign: number): number =>
    residual.reduce((sum, value, k) => sum + (value + sign * columns[j]![k]!) ** 2, 0);
  let least = residual.reduce((sum, value) => sum + value ** 2, 0);
  for (;;) {
    let best: number | undefined;
    for (const j of candidates) {
      const squares = squaresWith(j, signOf(j));
      if (squares < least) [best, least] = [j, squares];
    }
    if (best === undefined) break;
    addDense(residual, columns[best]!, signOf(best));
    if (!chosen.delete(best)) chosen.add(best);
  }
  return { chosen: candidates.filter((j) => chosen.has(j)), error: Math.sqrt(least / target.length) };
}

// Which of a table's numeric columns split a total. Their sum is the same in every row, or equals another column.
import { addDense, median, sumOf } from "@quantile-io/core/internal";

/** The values of some columns, without gaps, by their positions in the table. */
export type Columns = ReadonlyMap<number, Float64Array>;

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

const meanOf = (values: Float64Array): number => sumOf(values) / values.length;

/** By how much the sum of some columns differs from another in the median row, as a share of that one. */
export function typicalGap(columns: Columns, parts: readonly number[], total: number): number {
  const sumAt = (k: number): number => parts.reduce((sum, column) => sum + columns.get(column)![k]!, 0);
  return median(
    columns.get(total)!.map((value, k) => Math.abs(sumAt(k) - value) / (Math.abs(value) || Number.MIN_VALUE)),
  );
}

/** `undefined` where no set of the columns has a steady sum or adds up to another. */
export function findSplit(byPosition: Columns): Split | undefined {
  const [positions, columns] = [[...byPosition.keys()], [...byPosition.values()]];
  const placed = (chosen: readonly number[]): number[] => chosen.map((j) => positions[j]!);
  const means = columns.map(meanOf);
  const centred = columns.map((values, j) => values.map((value) => value - means[j]!));
  const all = [...columns.keys()];
  for (const total of all.toSorted((a, b) => means[b]! - means[a]!).slice(0, TOTALS_TRIED)) {
    const others = all.filter((j) => j !== total && means[j]! < means[total]!);
    const { chosen, error } = nearestSum(columns, others, columns[total]!);
    if (chosen.length > 1 && error <= ROUNDING * means[total]! && isSteady(centred, chosen, error)) {
      return { amounts: placed(chosen), total: positions[total] };
    }
  }
  const { chosen, error } = nearestSum(centred, all, new Float64Array(columns[0]?.length ?? 0));
  return chosen.length > 1 && isSteady(centred, chosen, error) ? { amounts: placed(chosen) } : undefined;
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

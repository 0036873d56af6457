import { dot } from "@quantile-io/core/internal";
import type { Instance } from "@quantile-io/geometry/internal";

/** In natural units, a smaller slack is rounding error. */
export const TIGHT = 1e-6;

/**
 * How far a point lies inside each limit: two entries for each variable and then two for each constraint, the lower side
 * first. It is infinite where there is no such limit, and NaN for an equality or an unobserved variable.
 */
export function slacksAt({ matrix, rowLower, rowUpper, lower, upper }: Instance, point: Float64Array): Float64Array {
  const slacks = new Float64Array(2 * (point.length + matrix.length));
  const set = (at: number, level: number, least: number, most: number): void => {
    slacks[2 * at] = least === most ? Number.NaN : level - least;
    slacks[2 * at + 1] = least === most ? Number.NaN : most - level;
  };
  for (let j = 0; j < point.length; j++) set(j, point[j]!, lower[j]!, upper[j]!);
  for (const [i, row] of matrix.entries()) set(point.length + i, dot(row, point), rowLower[i]!, rowUpper[i]!);
  return slacks;
}

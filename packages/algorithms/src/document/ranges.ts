import type { Range } from "@quantile-io/core";

/** The share of the draws that a range leaves out at each end. */
const TAIL = 0.025;

/** Estimates keep more digits than the rows can settle, so that rounding moves no prediction. */
export const rounded = (value: number): number => Number(value.toPrecision(10)) + 0;
export const roughly = (value: number): number => Number(value.toPrecision(5)) + 0;

export const OPEN: Range = { lower: null, upper: null };

/** The range of the middle 95% of some draws, stretched to hold the estimate. */
export function rangeOf(estimate: number, draws: readonly number[], round = roughly): { lower: number; upper: number } {
  const sorted = Float64Array.from(draws).sort();
  const left = Math.max(0, Math.floor(TAIL * (sorted.length + 1)) - 1);
  return { lower: round(Math.min(estimate, sorted[left]!)), upper: round(Math.max(estimate, sorted.at(-1 - left)!)) };
}

import type { FoundFit } from "@quantile-io/core";
import { countsOf, sumOf } from "@quantile-io/core/internal";

/** The loss of any so many rows leaves less than a quorum. */
export function enoughToLose({ observations, quorum }: FoundFit): number {
  return observations.length - quorum + 1;
}

/** A share of the total weight that covers rounding. */
const ROUNDING = 1e-9;

/**
 * The loss of fewer rows than this leaves a quorum, so the sum of as many of the smallest rooms is a lower bound on the
 * shift. Rows that count for nothing are among them, since they may have the least room and cost no support.
 */
export function fewestToLose(fit: FoundFit): number {
  const counts = countsOf(fit)?.sort().reverse();
  if (!counts) return enoughToLose(fit);
  let spare = (1 - fit.theta + ROUNDING) * sumOf(counts);
  let rows = 0;
  while (spare >= 0 && rows < counts.length) spare -= counts[rows++]!;
  return Math.min(counts.length, rows + counts.filter((count) => count === 0).length);
}

import type { ByName } from "./model.js";
import { select } from "./numbers/order-statistics.js";

/** The variables that held-out rows gave a chance between `from` and `to`. */
export interface ChanceBand {
  readonly from: number;
  readonly to: number;
  /** How many there were, over all those rows. */
  readonly count: number;
  /** Their mean chance. */
  readonly chance: number;
  /** The share of them that were 1. */
  readonly share: number;
}

/**
 * What a fit of plans of many 0s and 1s adds. In a row, the variables' chances p are the point within its limits that
 * minimises `logitScale × cost · p + Σ p log p + (1 − p) log(1 − p)`, where a gain counts as a negative cost.
 */
export interface EntropyRecord {
  /** Each variable's chance of being 1, on average over the rows as they counted. */
  readonly chances: ByName;
  readonly calibration: readonly ChanceBand[];
}

/** Few plans are predicted whole. So a row is missed where it is less expected than three in four of those that count. */
export function unexpectedAmong(
  rows: readonly Measured[],
  counts: ArrayLike<number> | undefined,
): (row: Measured) => boolean {
  const deviations = Float64Array.from(
    rows.flatMap(({ deviation }, k) => (counts?.[k] === 0 ? [] : (deviation ?? []))),
  );
  const usual = select(deviations, Math.floor(0.75 * deviations.length));
  return ({ deviation }) => (deviation ?? Infinity) > usual;
}

interface Measured {
  readonly deviation?: number | null;
}

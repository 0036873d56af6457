import type { ByName } from "./model.js";
import type { Observation } from "./observation.js";

/** How a fit let old rows count for less. With neither `halfLife` nor `since`, all rows counted alike. */
export interface Recency {
  /** Whether the times are dates, in days since 1970. */
  readonly dated: boolean;
  /** Whether the rule was chosen on later rows, and not given. */
  readonly chosen: boolean;
  /** The age at which a row counted half. */
  readonly halfLife?: number;
  /** The time of the first row under the present cost. Earlier rows did not count. */
  readonly since?: number;
  /** The cost of the earlier rows, by the names that `CostTerms` describes, and its decision under the model's limits. */
  readonly earlier?: { readonly cost: ByName; readonly decision: ByName | null };
  /** By how much the rule lowered the error on later rows, as a share of the error where all rows count alike. */
  readonly gain?: number;
}

/** What a fit records of how its rows relate to each other. Each column is a label of its observations. */
export interface RowRecord {
  readonly timeColumn?: string;
  readonly weightColumn?: string;
  readonly personColumn?: string;
  /** Present where the rows have times. */
  readonly recency?: Recency;
}

/** A row older than so many half-lives is left out, which saves the work on it. */
const HALF_LIVES_KEPT = 8;

/** What is left of a row's weight at this age. */
export function fadingOf(age: number, halfLife: number): number {
  return age > HALF_LIVES_KEPT * halfLife ? 0 : 2 ** (-age / halfLife);
}

/** What each row counted for in a fit: its weight, less what its age took. `undefined` where each counted once. */
export function countsOf({
  observations,
  recency,
}: RowRecord & { readonly observations: readonly Pick<Observation, "weight" | "time">[] }): Float64Array | undefined {
  if (!recency && observations.every(({ weight = 1 }) => weight === 1)) return undefined;
  const { halfLife, since = -Infinity } = recency ?? {};
  const latest = observations.reduce((most, { time = 0 }) => Math.max(most, time), -Infinity);
  const counts = Float64Array.from(observations, ({ weight = 1, time = 0 }) =>
    time < since ? 0 : weight * (halfLife === undefined ? 1 : fadingOf(latest - time, halfLife)),
  );
  return counts.every((count) => count === 1) ? undefined : counts;
}

/** The rows that counted in a fit, each with what it counted for as its weight. */
export function countedRows<Row extends Observation>(
  fit: RowRecord & { readonly observations: readonly Row[] },
): readonly Row[] {
  const counts = countsOf(fit);
  return counts
    ? fit.observations.flatMap((row, k) => (counts[k] ? { ...row, weight: counts[k] } : []))
    : fit.observations;
}

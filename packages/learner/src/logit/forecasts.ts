import type { Candidate } from "../validation/compare.js";
import type { Fold } from "../validation/folds.js";
import type { ChoiceSets } from "./choice-sets.js";
import { TOLERANCE } from "./estimate.js";
import { fitLogit, type LogitProblem } from "./logit.js";

/** What a model of chances says of one row. */
export interface ChoiceForecast {
  /** The likeliest; -1 where the row has none. */
  readonly option: number;
  /** The log of the chance of the alternative that was taken. */
  readonly logChance: number;
}

/** A row with a smaller chance counts as this one, so that a single slip cannot decide a comparison. */
const LEAST_CHANCE = 1e-4;

export const negativeLogChance = (_row: number, { logChance }: ChoiceForecast): number => -logChance;

/** Row k's alternatives have the `chances` from `first` on. `chance` is that of the one taken, if it is another. */
export function forecastOf(
  { rowStarts, taken, options }: ChoiceSets,
  k: number,
  chances: Float64Array,
  first = 0,
  chance = taken[k]! < 0 ? 0 : chances[first + taken[k]! - rowStarts[k]!]!,
): ChoiceForecast {
  const count = rowStarts[k + 1]! - rowStarts[k]!;
  let likeliest = 0;
  for (let at = 1; at < count; at++) if (chances[first + at]! > chances[first + likeliest]!) likeliest = at;
  return {
    option: count === 0 ? -1 : options[rowStarts[k]! + likeliest]!,
    logChance: Math.log(Math.max(LEAST_CHANCE, chance)),
  };
}

/** `chances` are those of all alternatives. */
export function forecastsOf(sets: ChoiceSets, rows: readonly number[], chances: Float64Array): ChoiceForecast[] {
  return rows.map((k) => forecastOf(sets, k, chances, sets.rowStarts[k]));
}

/** A fold's counts, without the rows that took no alternative. */
export const usableCounts = ({ taken }: ChoiceSets, counts: Float64Array): Float64Array =>
  counts.map((count, k) => (taken[k]! < 0 ? 0 : count));

/** The loss is convex, so a start from the fit of all rows only saves steps. Each fold is fitted once. */
export function logitCandidate(name: string, problem: LogitProblem, start: Float64Array): Candidate<ChoiceForecast> {
  const known = new WeakMap<Fold, ChoiceForecast[]>();
  return {
    name,
    async forecast(fold, clock) {
      if (!known.has(fold)) {
        const counts = usableCounts(problem.sets, fold.counts);
        const { chances } = await fitLogit(problem, counts, { start, tolerance: TOLERANCE.fold, clock });
        known.set(fold, forecastsOf(problem.sets, fold.heldOut, chances));
      }
      return known.get(fold)!;
    },
  };
}

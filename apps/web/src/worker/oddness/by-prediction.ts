// For the smooth learner's fits, whose rows hold no distance from their own predictions.
import { entry, type FoundFit } from "@quantile-io/core";
import { median } from "@quantile-io/core/internal";
import { numeral } from "@quantile-io/report";
import type { Context } from "../messages.js";
import { type Optimum, predictRows } from "../predictor.js";
import type { Saved } from "../saved.js";
import {
  DEVIATIONS,
  expectedIn,
  FITS,
  type Grade,
  IMPOSSIBLE,
  type Measure,
  NEAR,
  type Oddness,
  OUTLIER,
  ROUNDING,
  UNLIKELY,
} from "./measure.js";

/** As a share of a variable's usual changes, so that one which the fit never misses does not decide alone. */
const LEAST_ERROR = 0.01;
/** A plan is unlikely where its negative log-likelihood is this many times the median plan's. */
const UNLIKELY_MULTIPLE = 2;

/** Nothing for a row that has no optimum, or is too old to count. */
async function optimaOf(
  { observations }: FoundFit,
  saved: Saved,
  context: Context,
  counts: (k: number) => boolean,
): Promise<(Optimum | undefined)[]> {
  const predictions = await predictRows(
    saved,
    observations.filter((_, k) => counts(k)),
    0,
    context,
  );
  let next = 0;
  return observations.map((_, k) => {
    const prediction = counts(k) ? predictions[next++]! : undefined;
    return prediction?.status === "optimal" ? prediction : undefined;
  });
}

function graded(ranks: readonly (number | undefined)[], gradeOf: (rank: number, k: number) => Grade): Oddness[] {
  const most = ranks.reduce<number>((largest, rank = 0) => Math.max(largest, rank), 0) || 1;
  return ranks.map((rank, k) =>
    rank === undefined
      ? { ...IMPOSSIBLE, rank: Infinity, text: "–", share: 1 }
      : { ...gradeOf(rank, k), rank, text: numeral(rank, 3), share: rank / most },
  );
}

export async function byCurvedMisses(
  fit: FoundFit,
  saved: Saved,
  context: Context,
  counts: (k: number) => boolean,
): Promise<Measure> {
  const { outliers, sizes } = fit.curved!;
  const names = fit.model.variables.map(({ name }) => name);
  const setAside = new Set(outliers);
  const misses = (await optimaOf(fit, saved, context, counts)).map((best, k) => {
    const row = fit.observations[k]!;
    const expected = best && expectedIn(row, best);
    return expected && names.map((name) => (entry(row.values, name) ?? Number.NaN) - entry(expected, name)!);
  });
  // The root mean square among the rows that the fit kept.
  const usual = names.map((name, j) => {
    const kept = misses.flatMap((miss, k) => (miss && !setAside.has(k) && !Number.isNaN(miss[j]) ? miss[j]! : []));
    const mean = kept.reduce((sum, miss) => sum + miss ** 2, 0) / (kept.length || 1);
    return Math.max(Math.sqrt(mean), LEAST_ERROR * (entry(sizes, name) ?? 0), ROUNDING);
  });
  const usualOf = new Map(names.map((name, j) => [name, usual[j]!]));
  const ranks = misses.map((miss) => miss?.reduce((most, gap, j) => Math.max(most, Math.abs(gap || 0) / usual[j]!), 0));
  return {
    name: "Oddness",
    meaning: "Oddness is a row's largest miss, in multiples of the usual error. The fit left the outliers aside.",
    isDistance: false,
    isLargerOdder: true,
    grades: [FITS, NEAR, OUTLIER, IMPOSSIBLE],
    rows: graded(ranks, (rank, k) => (setAside.has(k) ? OUTLIER : rank > DEVIATIONS ? NEAR : FITS)),
    allowedGap: (name) => DEVIATIONS * usualOf.get(name)!,
  };
}

const USUAL: Grade = { tag: "Usual", tone: "near" };

/** A plan of many 0s and 1s is seldom the predicted one, so it is measured by the chances of its parts. */
export async function byPlanChances(
  fit: FoundFit,
  saved: Saved,
  context: Context,
  counts: (k: number) => boolean,
): Promise<Measure> {
  const losses = (await optimaOf(fit, saved, context, counts)).map((best, k) => {
    if (!best?.chances) return undefined;
    return Object.entries(fit.observations[k]!.values).reduce((sum, [name, value]) => {
      const chance = value === null ? 1 : 1 - Math.abs(value - entry(best.chances, name)!);
      return sum - Math.log(Math.max(chance, ROUNDING));
    }, 0);
  });
  const middle = median(Float64Array.from(losses.flatMap((loss) => loss ?? []))) || 1;
  return {
    name: "Oddness",
    meaning:
      "Oddness is how badly the fit's chances suit a plan, by its negative log-likelihood. A typical plan has 1.",
    isDistance: false,
    isLargerOdder: true,
    grades: [USUAL, UNLIKELY, IMPOSSIBLE],
    rows: graded(
      losses.map((loss) => loss && loss / middle),
      (rank) => (rank < UNLIKELY_MULTIPLE ? USUAL : UNLIKELY),
    ),
    // Any 0 or 1 that differs is odd, and the less chance it had, the odder.
    allowedGap: (name, { decision, chances }) => Math.abs(entry(decision, name)! - (entry(chances, name) ?? 0)),
  };
}

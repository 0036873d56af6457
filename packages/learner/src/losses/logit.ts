// −Σ log(floor + Σ chance × match) + ridge, where the chances are softmax(−cost) over a row's alternatives.
import { significant } from "@quantile-io/core/internal";
import { descend, finished, penalised, startAt } from "../descent/descend.js";
import type { Objective } from "../descent/lbfgs.js";
import { likelihoodObjective, likelihoodsOf } from "../descent/objectives.js";
import type { Sample } from "../descent/sample.js";
import { rowCount } from "../pools/table.js";
import { tuning } from "../tuning.js";
import { bootstrapped } from "../uncertainty/bootstrap.js";
import { errorsOf } from "../uncertainty/standard-errors.js";
import { isClearGain } from "../validation/compare.js";
import { coordinatesOf, dimensionOf, withStandardRidge } from "../weights/space.js";
import type { EstimateOptions, Loss, TuningOptions } from "./loss.js";

const { ridges, firstRidge, floors, ampleRows, alike, spread, reach } = tuning.logit;
const SWEEPS = 12;

/** `least` is the floor before tuning. Clusters go back to it, since they take the rows that a higher one allowed for. */
export function logitLoss(ridge: number = firstRidge, floor: number = floors[0], least = floor): Loss {
  const standard = (sample: Sample): Sample => ({ ...sample, space: withStandardRidge(sample.space) });
  const objectiveOf = (sample: Sample, others: EstimateOptions["others"]): Objective => {
    const { table, space, counts } = standard(sample);
    return penalised(space, likelihoodObjective(table, { counts, others: others?.(floor) }, floor), ridge);
  };
  return {
    record: { loss: "logit", ridge, floor },
    floor,
    isCount: false,
    hasChances: true,
    reach,
    sweeps: SWEEPS,
    async estimate(sample, { clock, start, others, isPilot }) {
      await clock.breathe();
      const effort = tuning.descent.effort[others ? "among" : isPilot ? "pilot" : "alone"];
      return finished(sample.space, descend(objectiveOf(sample, others), startAt(sample.space, start), clock, effort));
    },
    likelihoods: likelihoodsOf,
    countFor: (count) => count,
    // The ridge that suits one cost says little about several, each of which has fewer rows and firmer tastes.
    forClusters: (space, factor = 1) => logitLoss((factor * dimensionOf(space)) / (2 * spread ** 2), least),
    tuned: (folds, options) =>
      tuned(folds, floor, options).then(({ loss: { record }, fits }) => ({
        loss: logitLoss(record.ridge, record.floor, floor),
        fits,
      })),
    uncertainty: ({ sample, weights, others, people }, reporting) => ({
      logitScale: significant(1 / reporting.factor),
      ...errorsOf({ sample: standard(sample), floor, others: others?.(floor), people }, weights, reporting),
    }),
    redrawn: (sample, weights, random, clock) =>
      bootstrapped(standard(sample), { ridge, floor, start: coordinatesOf(sample.space, weights) }, random, clock),
  };
}

interface Setting {
  readonly loss: Loss;
  /** For each fold. */
  readonly fits: Float64Array[];
  /** The negative log-likelihood of each row that was held out, and their sum. */
  readonly errors: { readonly row: number; readonly error: number }[];
  readonly total: number;
}

/** The ridge under which held-out rows are likeliest, and then a higher floor if that is clearly better. */
async function tuned(folds: readonly Sample[], least: number, options: TuningOptions): Promise<Setting> {
  const { table, space } = folds[0]!;
  const path = rowCount(table) >= ampleRows * dimensionOf(space) ? ridges.slice(-1) : ridges;
  let best = await alongRidges(folds, least, path, options);
  for (const floor of floors.filter((higher) => higher > least)) {
    if (options.clock.stopped) break;
    const smaller = ridges.filter((ridge) => ridge <= best.loss.record.ridge!);
    const higher = await alongRidges(folds, floor, smaller, options, best);
    if (!isClearGain(higher.errors, best.errors)) break;
    best = higher;
  }
  if (!options.isGiven || best.loss.record.ridge! <= firstRidge || options.clock.stopped) return best;
  // Outliers hold the ridge up, and beside a large one no floor matters. So a small one may still be far better with a floor.
  const small = ridges.filter((ridge) => ridge <= firstRidge);
  const robust = await alongRidges(folds, Math.max(least, floors.at(-1)!), small, options, best);
  return isClearGain(robust.errors, best.errors) ? robust : best;
}

/** Each fit starts from the last. Where the rows cannot tell two ridges apart, the smaller biases the weights less. */
async function alongRidges(
  folds: readonly Sample[],
  floor: number,
  [first, ...rest]: readonly number[],
  options: TuningOptions,
  from?: Setting,
): Promise<Setting> {
  let best = await settingOf(logitLoss(first, floor), folds, options, from);
  for (const ridge of rest) {
    const next = options.clock.stopped ? undefined : await settingOf(logitLoss(ridge, floor), folds, options, best);
    if (!next || next.total > best.total + alike) break;
    best = { ...next, total: Math.min(next.total, best.total) };
  }
  return best;
}

async function settingOf(
  loss: Loss,
  folds: readonly Sample[],
  options: TuningOptions,
  from?: Setting,
): Promise<Setting> {
  const fits: Float64Array[] = [];
  const errors: Setting["errors"] = [];
  for (const [f, fold] of folds.entries()) {
    const { table, counts } = fold;
    fits.push(await loss.estimate(fold, { ...options, start: from?.fits[f] }));
    for (const [row, likelihood] of likelihoodsOf(table, fits[f]!).entries()) {
      // A floor under each of a row's alternatives takes its share from the others.
      const total = 1 + loss.floor * (table.rowStarts[row + 1]! - table.rowStarts[row]!);
      if (counts.rows[row] === 0) errors.push({ row, error: -Math.log((loss.floor + likelihood) / total) });
    }
  }
  return { loss, fits, errors, total: errors.reduce((sum, { error }) => sum + error, 0) };
}

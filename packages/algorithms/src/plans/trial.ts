// Chooses the entropy candidate's ridge, and how much old rows count, on held-out rows.
import { type Clock, seededRandom, sumOf } from "@quantile-io/core/internal";
import { compare, enoughFolds, type Fold, foldsOf, gainOf, type Scored } from "@quantile-io/learner/internal";
import { followTime } from "../problem/follow-time.js";
import { PlanTable, TOLERANCE } from "../problem/plan-table.js";
import type { Run } from "../problem/run.js";
import { MOSTLY } from "./applies.js";
import { attributeWeightsOf } from "./document.js";
import { EntropyEstimator } from "./estimator.js";

export interface PlanTrial {
  readonly plans: PlanTable;
  readonly ridge: number;
  readonly folds: readonly Fold[];
  /** The chances of the rows that the folds held out. */
  readonly scored: readonly Scored<Float64Array>[];
  /** How many rows have no part, since they are no plans within their limits. */
  readonly unusable: number;
}

/** The ridge starts at 1 for each distinct row, and moves by this factor, at most so many times. */
const RIDGE = { factor: 3, moves: 5 };
/** A move must lower the error by this share. */
const WORTHWHILE = 2e-3;
/** Of the time that is left, the share for held-out rows. */
const SHARE = 0.6;
/** Folds are fitted until they hold out so many rows. */
const ENOUGH_ROWS = 200;

/** Nothing where too many rows break their limits, or none could be held out. `given` are a rival's folds. */
export async function tryEntropy(run: Run, given?: readonly Fold[]): Promise<PlanTrial | undefined> {
  const { model, observations, settings, design } = run;
  const plans = new PlanTable(model, observations, settings.terms, design.counts);
  const counts = design.counts.map((count, k) => (plans.loss.has(k) ? count : 0));
  if (sumOf(counts) < MOSTLY * sumOf(design.counts)) return undefined;
  const unusable = design.counts.filter((count, k) => count !== counts[k]).length;
  const usable = (folds: readonly Fold[]): Fold[] => {
    const kept = folds.flatMap((fold) => {
      const heldOut = fold.heldOut.filter((row) => counts[row]! > 0).slice(0, 2 * ENOUGH_ROWS);
      return heldOut.length > 0 ? { ...fold, heldOut } : [];
    });
    return enoughFolds(kept, ENOUGH_ROWS);
  };

  const clock = run.clock.share(SHARE);
  // Copies of a row say no more about how costs differ, so they make the ridge firmer in step.
  const unit = sumOf(counts) / new Set(design.blocks.filter((_, k) => counts[k]! > 0)).size;
  let folds = usable(given ?? foldsOf(design, seededRandom(settings.seed)));
  let best = await bestRidge(run, plans, { ridge: unit }, folds, clock);
  if (folds.length === 0) return undefined;

  if (design.times) {
    // The choice of a rule makes folds of its own, which must hold out only rows that have chances.
    run.recount(run.counts, { ...design, counts });
    const recency = await followTime<Float64Array>(run, new EntropyEstimator(plans, best.ridge), {
      errorOf: plans.errorOf,
      clock,
      folds,
      plain: best.scored,
      earlier: async (before) => {
        // The variables' own costs are too loosely known to show a change.
        if ((settings.terms?.attributes.length ?? 0) < 2) return undefined;
        const weights = await plans.fit(before, best.ridge, TOLERANCE.fold, clock);
        return clock.stopped ? undefined : { cost: attributeWeightsOf(run, weights), decision: null };
      },
    });
    if (recency.rule.kind !== "none") {
      folds = usable(recency.folds);
      best = await bestRidge(run, plans, { ridge: best.ridge, scored: recency.scored }, folds, run.clock.share(SHARE));
    }
  }
  run.cutShort ||= clock.stopped !== undefined;
  return { plans, ...best, folds, unusable };
}

type Tried = Pick<PlanTrial, "ridge" | "scored">;

/** Loosens the ridge while that gains, or else tightens it. */
async function bestRidge(
  { design: { blocks, counts } }: Run,
  plans: PlanTable,
  first: Pick<Tried, "ridge"> & { readonly scored?: Tried["scored"] | undefined },
  folds: readonly Fold[],
  clock: Clock,
): Promise<Tried> {
  const contest = { folds, clock, errorOf: plans.errorOf, blocks, counts };
  const tried = async (ridge: number): Promise<Tried> => {
    const { chosen } = await compare<Float64Array, EntropyEstimator>([new EntropyEstimator(plans, ridge)], contest);
    return { ridge, scored: chosen.scored };
  };
  let best = first.scored ? { ...first, scored: first.scored } : await tried(first.ridge);
  const total = sumOf(Float64Array.from(best.scored, ({ row }) => counts[row]!));
  const error = best.scored.reduce((sum, { row, error }) => sum + counts[row]! * error, 0) / total;
  for (const factor of [1 / RIDGE.factor, RIDGE.factor]) {
    for (let move = 0; move < RIDGE.moves && !clock.stopped; move++) {
      const next = await tried(best.ridge * factor);
      if (clock.stopped || !(gainOf(next.scored, best.scored, contest).mean > WORTHWHILE * error)) break;
      best = next;
    }
    if (best.ridge !== first.ridge) break;
  }
  return best;
}

// The candidates for one cost, simplest first, and the choice among them.
import { type Clock, capitalised, percent } from "@quantile-io/core/internal";
import { alone } from "../clusters/mixture.js";
import type { Workspace } from "../fitting/workspace.js";
import { logitLoss } from "../losses/logit.js";
import type { Loss, TuningOptions } from "../losses/loss.js";
import { marginLoss } from "../losses/margin.js";
import { tuning } from "../tuning.js";
import { compare, type Dependence, heldOutErrors, type Scored } from "../validation/compare.js";
import { enoughFolds, type Fold } from "../validation/folds.js";
import { dimensionOf } from "../weights/space.js";
import { withOneMore } from "./clusters.js";
import { Estimator, rowsPerFold } from "./estimator.js";
import { Fitted, type Prediction } from "./fitted.js";
import { byCount, byDescent, completed } from "./one-cost.js";
import { Scorer } from "./score.js";

const { rows, generalises, mostlyAlike, fewMisses, scattered } = tuning.choosing;

export interface Choosing extends Dependence {
  readonly folds: readonly Fold[];
  /** The share of the rows that one cost should explain. */
  readonly theta: number;
  /** The least floor of the logit loss. */
  readonly floor?: number | undefined;
  /** Whether the user has asked for clusters, so that none need be set aside here. */
  readonly hasClusters: boolean;
  readonly isRough?: boolean | undefined;
  readonly clock: Clock;
}

export interface Chosen<Case> {
  readonly fitted: Fitted<Case>;
  readonly scored: readonly Scored<Prediction<Case>>[];
  /** Where there was a choice, why this one, as a sentence. */
  readonly reason?: string | undefined;
}

/** Fits one cost by a given loss. A cost comes first, and its validation after. */
export async function withLoss<Case>(base: Workspace<Case>, loss: Loss, choosing: Choosing): Promise<Chosen<Case>> {
  const clock = choosing.clock.share(tuning.time.choosing);
  const first = await byLoss(base, loss, choosing, { clock, isGiven: true });
  const fitted = choosing.isRough ? first : await completed(first, clock);
  return { fitted, scored: await scoredOn(fitted, choosing) };
}

/** A fit's errors on enough held-out rows to judge it by. */
export function scoredOn<Case>(fitted: Fitted<Case>, choosing: Choosing): Promise<Scored<Prediction<Case>>[]> {
  const folds = enoughFolds(choosing.folds, rows.loss);
  const scorer = new Scorer(fitted.workspace.pools);
  const estimator = new Estimator("the fit", async () => fitted, rowsPerFold(fitted.workspace, folds));
  return heldOutErrors(estimator, {
    folds,
    clock: choosing.clock,
    errorOf: (_, prediction) => scorer.error(prediction),
  });
}

/** Fits one cost by the simplest loss that predicts held-out rows about as well as any. */
export async function chooseLoss<Case>(base: Workspace<Case>, choosing: Choosing): Promise<Chosen<Case>> {
  const { theta, clock } = choosing;
  const { varies } = base.pools.task.costs.map;
  // Where costs vary or weights are many, tastes often vary too, and then more rounds of the quantile loss only fit the noise.
  const ending = varies || !base.sample().space.axes ? { quorum: theta } : {};
  const simplest = await byCount(base.copy(), clock.share(tuning.time.candidate), ending);
  const explained = simplest.workspace.explained(alone(simplest.mixture.weights[0]!));
  const hasQuorum = simplest.workspace.explained(simplest.mixture) >= theta;
  // Exact choices that one cost misses may be outliers, or the near misses of tastes that vary.
  const mayBeTastes = base.pools.noise.isExact && varies && explained < 1 - fewMisses;
  const isAmple = !varies && explained * base.pools.all.length >= rows.perWeight * dimensionOf(base.sample().space);

  const folds = enoughFolds(choosing.folds, rows.loss);
  const scorer = new Scorer(base.pools);
  const hitsOf = (scored: readonly Scored<Prediction<Case>>[]): number =>
    scored.filter(({ forecast }) => scorer.isHit(forecast)).length / scored.length;
  const candidates = candidatesFor(
    base,
    explained > scattered ? simplest : undefined,
    choosing,
    rowsPerFold(base, folds),
  );
  const { chosen, trials } = await compare<Prediction<Case>, Estimator<Case>>(candidates, {
    ...choosing,
    folds,
    errorOf: (_, prediction) => scorer.error(prediction),
    isSettled: (best) =>
      hasQuorum && !mayBeTastes && (isAmple || hitsOf(best) >= generalises[varies ? "surely" : "barely"] * explained),
    // The quantile loss takes most rows to be exact optima, so where they are not, it must earn its place.
    isDoubtful: ({ candidate, scored }) =>
      candidate.fitted === simplest && (!hasQuorum || (varies && hitsOf(scored) < generalises.barely * explained)),
  });
  const { name, fitted } = chosen.candidate;
  if (!fitted || chosen.scored.length === 0) {
    const why = folds.length === 0 ? "the rows are too few to compare losses" : "there was no time to try another";
    return { fitted: simplest, scored: [], reason: `The quantile loss was kept, since ${why}.` };
  }
  const subject = capitalised(name) + (fitted.loss.hasChances ? ", which allows for tastes that vary," : "");
  const isAlone = trials.every((trial) => trial === chosen || trial.scored.length === 0);
  const why = !isAlone
    ? "no other predicts clearly better"
    : clock.stopped
      ? "there was no time to try another"
      : "it explains most rows";
  const reason = `${subject} was chosen, since ${why}. It predicts ${percent(hitsOf(chosen.scored))} of held-out rows to within the noise.`;
  return { fitted: await completed(fitted, clock), scored: chosen.scored, reason };
}

/** Simplest first. `counted` is the fit by the quantile loss, unless that found nothing to go by. */
function candidatesFor<Case>(
  base: Workspace<Case>,
  counted: Fitted<Case> | undefined,
  choosing: Choosing,
  most: number,
): Estimator<Case>[] {
  const { theta, floor, hasClusters } = choosing;
  const by = (loss: Loss): Estimator<Case> =>
    new Estimator(
      `the ${loss.record.loss} loss`,
      (clock) => byLoss(base, loss, choosing, { clock: clock.share(tuning.time.fit), isGiven: false }),
      most,
    );
  const logit = by(logitLoss(undefined, floor));
  const largerOfTwo = async (clock: Clock): Promise<Fitted<Case> | undefined> => {
    const { workspace, loss, mixture } = await withOneMore((await logit.fit(clock))!, clock.share(tuning.time.fit));
    return mixture.shares[0]! >= theta ? new Fitted(workspace, loss, mixture, 1) : undefined;
  };
  const majority = new Estimator("the logit loss with a smaller cluster set aside", largerOfTwo, most);
  const logits = theta < mostlyAlike && !hasClusters ? [majority, logit] : [logit];
  if (counted) return [new Estimator("the quantile loss", async () => counted, most), ...logits];
  // The margin loss measures how far a row is from its optimum, which suits amounts. Exact choices have chances.
  return base.pools.noise.isExact ? [...logits, by(marginLoss)] : [by(marginLoss), ...logits];
}

function byLoss<Case>(
  base: Workspace<Case>,
  loss: Loss,
  { folds }: Choosing,
  options: TuningOptions,
): Promise<Fitted<Case>> {
  return loss.isCount
    ? byCount(base.copy(), options.clock)
    : byDescent(base.copy(), loss, enoughFolds(folds, rows.tuning), options);
}

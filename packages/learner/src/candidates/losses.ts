// The candidates for one cost, simplest first, and the choice among them.
import { type Clock, percent } from "@quantile-io/core/internal";
import { alone } from "../clusters/mixture.js";
import type { Workspace } from "../fitting/workspace.js";
import { logitLoss } from "../losses/logit.js";
import type { Loss } from "../losses/loss.js";
import { marginLoss } from "../losses/margin.js";
import { tuning } from "../tuning.js";
import { type Candidate, compare, type Dependence, type Scored, type Trial } from "../validation/compare.js";
import { enoughFolds, type Fold } from "../validation/folds.js";
import { withOneMore } from "./clusters.js";
import { Fitted, type Prediction } from "./fitted.js";
import { byCount, byDescent, completed } from "./one-cost.js";
import { Scorer } from "./score.js";

const { rows, solved, generalises, mostlyAlike, fewMisses, scattered } = tuning.choosing;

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

/** A way to fit all rows. It is fitted when it is first asked for, on a copy of the pools. */
export class Estimator<Case> implements Candidate<Prediction<Case>> {
  fitted: Fitted<Case> | undefined;
  private isTried = false;

  /** `make` gives `undefined` where the candidate does not suit the rows. */
  constructor(
    readonly name: string,
    private readonly make: (clock: Clock) => Promise<Fitted<Case> | undefined>,
    private readonly mostRows: number,
  ) {}

  async fit(clock: Clock): Promise<Fitted<Case> | undefined> {
    if (!this.isTried) this.fitted = await this.make(clock);
    this.isTried = true;
    return this.fitted;
  }

  async forecast(fold: Fold, clock: Clock): Promise<Prediction<Case>[]> {
    return (await (await this.fit(clock))?.predict(fold, this.mostRows, clock)) ?? [];
  }
}

/** How many of each fold's rows are predicted. */
export function rowsPerFold<Case>({ pools }: Workspace<Case>, folds: readonly Fold[]): number {
  const { listsAll, isDear } = pools.task.forward;
  return listsAll ? Infinity : Math.ceil(solved[isDear ? "dear" : "cheap"] / folds.length);
}

/** Fits one cost by the loss given, or by the simplest that predicts held-out rows about as well as any. */
export async function chooseLoss<Case>(
  base: Workspace<Case>,
  given: Loss | undefined,
  choosing: Choosing,
): Promise<Chosen<Case>> {
  const { theta, clock } = choosing;
  const folds = enoughFolds(choosing.folds, rows.loss);
  const scorer = new Scorer(base.pools);
  const candidates = candidatesFor(base, given, choosing, rowsPerFold(base, folds));
  const hitsOf = (scored: readonly Scored<Prediction<Case>>[]): number =>
    scored.filter(({ forecast }) => scorer.isHit(forecast)).length / scored.length;
  const [first] = candidates;
  // A cost comes first, and its validation after.
  const simplest = (await first!.fit(clock.share(given ? tuning.time.choosing : tuning.time.candidate)))!;
  const explained = simplest.workspace.explained(alone(simplest.mixture.weights[0]!));
  const byBoth = simplest.workspace.explained(simplest.mixture);
  const { varies } = base.pools.task.costs.map;
  // Exact choices that one cost misses may be outliers, or the near misses of tastes that vary.
  const mayBeTastes = base.pools.noise.isExact && varies && explained < 1 - fewMisses;
  const { chosen, trials } = await compare<Prediction<Case>, Estimator<Case>>(candidates, {
    ...choosing,
    folds,
    errorOf: (_, prediction) => scorer.error(prediction),
    isSettled: (best) =>
      byBoth >= theta && !mayBeTastes && hitsOf(best) >= generalises[varies ? "surely" : "barely"] * explained,
    // The quantile loss takes most rows to be exact optima, so where they are not, it must earn its place.
    isDoubtful: ({ candidate, scored }) =>
      candidate === first && (byBoth < theta || (varies && hitsOf(scored) < generalises.barely * explained)),
  });
  const reason = given ? undefined : reasonFor(chosen, trials, hitsOf, choosing);
  const fitted = chosen.candidate.fitted ?? simplest;
  return { fitted: given ? fitted : await completed(fitted, clock), scored: chosen.scored, reason };
}

function candidatesFor<Case>(
  base: Workspace<Case>,
  given: Loss | undefined,
  choosing: Choosing,
  most: number,
): Estimator<Case>[] {
  const { theta, floor, hasClusters } = choosing;
  const { costs, forward } = base.pools.task;
  const tuningFolds = enoughFolds(choosing.folds, rows.tuning);
  const byLoss = (loss: Loss, clock: Clock): Promise<Fitted<Case>> =>
    loss.isCount ? byCount(base.copy(), clock) : byDescent(base.copy(), loss, tuningFolds, clock);
  if (given) {
    const whole = async (clock: Clock): Promise<Fitted<Case>> => {
      const fitted = await byLoss(given, clock);
      return choosing.isRough ? fitted : completed(fitted, clock);
    };
    return [new Estimator(`the ${given.record.loss} loss`, whole, most)];
  }

  // Where costs vary or weights are many, tastes often vary too, and then more rounds of the quantile loss only fit the noise.
  const ending = costs.map.varies || !base.sample().space.axes ? { quorum: theta } : {};
  const quantile = new Estimator("the quantile loss", (clock) => byCount(base.copy(), clock, ending), most);
  const logit = new Estimator(
    "the logit loss",
    (clock) => byLoss(logitLoss(undefined, floor), clock.share(tuning.time.fit)),
    most,
  );
  const largerOfTwo = async (clock: Clock): Promise<Fitted<Case> | undefined> => {
    const { workspace, loss, mixture } = await withOneMore((await logit.fit(clock))!, clock.share(tuning.time.fit));
    return mixture.shares[0]! >= theta ? new Fitted(workspace, loss, mixture, 1) : undefined;
  };
  const byMargin = async (clock: Clock): Promise<Fitted<Case> | undefined> => {
    const { workspace, mixture } = quantile.fitted!;
    return workspace.explained(mixture) <= scattered ? byLoss(marginLoss, clock.share(tuning.time.fit)) : undefined;
  };
  const majority = new Estimator("the logit loss with a smaller cluster set aside", largerOfTwo, most);
  return [
    quantile,
    ...(theta < mostlyAlike && !hasClusters ? [majority] : []),
    logit,
    ...(forward.listsAll ? [] : [new Estimator("the margin loss", byMargin, most)]),
  ];
}

function reasonFor<Case>(
  chosen: Trial<Estimator<Case>, Prediction<Case>>,
  trials: readonly Trial<Estimator<Case>, Prediction<Case>>[],
  hitsOf: (scored: readonly Scored<Prediction<Case>>[]) => number,
  { folds, clock }: Choosing,
): string {
  const { name, fitted } = chosen.candidate;
  const subject = name[0]!.toUpperCase() + name.slice(1);
  if (folds.length === 0) return `${subject} was kept, since the rows are too few to compare losses.`;
  const isAlone = trials.every((trial) => trial === chosen || trial.scored.length === 0);
  if (isAlone && clock.stopped) return `${subject} was kept, since there was no time to try another.`;
  const own = `It predicts ${percent(hitsOf(chosen.scored))} of held-out rows to within the noise.`;
  if (isAlone) return `${subject} was kept, since it explains most rows. ${own}`;
  return `${subject}${fitted?.loss.hasChances ? ", which allows for tastes that vary," : ""} was chosen, since no other predicts clearly better. ${own}`;
}

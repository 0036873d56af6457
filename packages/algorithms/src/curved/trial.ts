// Tries the smooth learner's candidates on held-out rows, and fits the best to all rows.
import { InputError } from "@quantile-io/core";
import { Clock, median, seededRandom } from "@quantile-io/core/internal";
import { type Contest, compare, type Fold, foldsOf, type Scored } from "@quantile-io/learner/internal";
import { type Learned, type Shape, type Uncertainty, uncertaintyOf } from "@quantile-io/smooth/internal";
import { followTime } from "../problem/follow-time.js";
import type { Run } from "../problem/run.js";
import { tableOf } from "../problem/smooth-table.js";
import { Contestants, SmoothEstimator } from "./estimator.js";
import type { UnknownLimit } from "./unknown-limits.js";

export interface SmoothTrial {
  readonly contestants: Contestants;
  readonly estimator: SmoothEstimator;
  readonly folds: readonly Fold[];
  readonly scored: readonly Scored<Float64Array>[];
}

export interface SmoothFit extends SmoothTrial {
  readonly learned: Learned;
  readonly uncertainty: Uncertainty | undefined;
}

/** Of the time that is left, the share for held-out rows, then that for the fit to all rows, and then that for its ranges. */
const SHARES = { trial: 0.5, fit: 0.75, ranges: 0.5 };
/** With fewer rows than this for each parameter of a variable, firmer ridges are tried too. */
const FEW_ROWS = 15;
const FIRMER = [100, 10];
/** A linear cost whose median error is this many times a curved one's on the first fold needs no further folds. */
const FAR_BEHIND = 2;
/** Among many variables some cost is always changing. Only a change that cuts the error to this share is dated. */
const CHANGE_SHARE = 0.6;
/** Beyond so many values, the fit to all rows starts from that of a fold. */
const WARM_VALUES = 200_000;
/** In seconds. A fit that is out of time still gets this long to have any answer. */
const LAST_RESORT = 2;

/** `shapes` stand simplest first. */
export async function trySmooth(
  run: Run,
  shapes: readonly Shape[],
  unknowns: readonly UnknownLimit[],
): Promise<SmoothTrial> {
  const { design, settings } = run;
  const contestants = new Contestants(tableOf(run.model, run.observations, settings, unknowns), design.counts);
  const { errorOf } = contestants;
  const hasFewRows = run.observations.length < FEW_ROWS * (2 + (settings.terms?.features.length ?? 0));
  const candidates = shapes.flatMap((shape) =>
    [1, ...(shape === "curved" && hasFewRows ? FIRMER : [])].map(
      (firmness) => new SmoothEstimator(contestants, shape, firmness),
    ),
  );
  const folds = contestants.enoughOf(foldsOf(design, seededRandom(settings.seed)));
  const clock = run.clock.share(SHARES.trial);
  const contest = { folds, clock, errorOf, blocks: design.blocks, counts: design.counts };
  const { candidate: estimator, scored: plain } = (
    await compare<Float64Array, SmoothEstimator>(await inTheRunning(candidates, contest), contest)
  ).chosen;
  const recency = await followTime<Float64Array>(run, estimator, {
    errorOf,
    clock,
    folds,
    plain,
    changeShare: CHANGE_SHARE,
  });
  const kept = recency.scored ? recency.folds : contestants.enoughOf(recency.folds);
  const scored =
    recency.scored ??
    (await compare<Float64Array, SmoothEstimator>([estimator], { ...contest, folds: kept })).chosen.scored;
  run.cutShort ||= clock.stopped !== undefined;
  return { contestants, estimator, folds: kept, scored };
}

/** The candidates that are not far behind on the first fold. A curved cost that gains nothing there is dropped too. */
async function inTheRunning(
  candidates: readonly SmoothEstimator[],
  contest: Contest<Float64Array>,
): Promise<readonly SmoothEstimator[]> {
  if (candidates[0]!.shape === candidates.at(-1)!.shape || contest.folds.length === 0) return candidates;
  const { trials } = await compare(candidates, { ...contest, folds: contest.folds.slice(0, 1) });
  const errors = trials.map(({ scored }) => median(scored.map(({ error }) => error)));
  const [linear, ...curved] = errors as [number, ...number[]];
  if (curved.every((error) => error >= linear)) return candidates.slice(0, 1);
  return curved.some((error) => FAR_BEHIND * error < linear) ? candidates.slice(1) : candidates;
}

export async function fitSmooth(run: Run, trial: SmoothTrial): Promise<SmoothFit> {
  // A fit that starts from another keeps idle the variables that were idle there, so it does so only to save much time.
  const isLarge = run.observations.length * run.model.variables.length > WARM_VALUES && !run.design.times;
  const start = isLarge || run.cutShort ? trial.estimator.latest : undefined;
  const learned = await inTime(run, (clock) => trial.estimator.fit(run.counts, clock, { start }));
  run.cutShort ||= trial.estimator.cutShort;
  return { ...trial, learned, uncertainty: await uncertaintyIn(run, learned) };
}

/** Makes the fit to all rows, in its share of the time. */
export async function inTime<T>(run: Run, fit: (clock: Clock) => Promise<T | undefined>): Promise<T> {
  const found = (await run.withShare(SHARES.fit, () => fit(run.clock))) ?? (await fit(new Clock(LAST_RESORT)));
  if (!found) throw new InputError("the run ended before each row was solved once; allow more with `timeLimit`");
  return found;
}

export function uncertaintyIn(run: Run, { rows, descent }: Learned): Promise<Uncertainty | undefined> {
  const blocks = rows.map((k) => (run.design.people ?? run.design.blocks)[k]!);
  return run.withShare(SHARES.ranges, () =>
    uncertaintyOf(descent, blocks, seededRandom(run.settings.seed, 26), run.clock),
  );
}

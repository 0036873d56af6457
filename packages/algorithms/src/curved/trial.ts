// Tries the smooth learner's candidates on held-out rows, and fits the best to all rows.
import { InputError } from "@quantile-io/core";
import { Clock, seededRandom } from "@quantile-io/core/internal";
import { compare, type Fold, foldsOf, type Scored } from "@quantile-io/learner/internal";
import { type Learned, type Shape, type Uncertainty, uncertaintyOf } from "@quantile-io/smooth/internal";
import type { Run } from "../problem/run.js";
import { followTime } from "../rows/follow-time.js";
import { Contestants, SmoothEstimator } from "./estimator.js";
import { tableOf } from "./table.js";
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

/** Of the time that is left, the share for held-out rows, and then that for the fit to all rows. */
const SHARES = { trial: 0.5, fit: 0.75 };
/** With fewer rows than this for each parameter of a variable, firmer ridges are tried too. */
const FEW_ROWS = 15;
const FIRMER = [100, 10];
/** In seconds. A fit that is out of time still gets this long to have any answer. */
const LAST_RESORT = 2;

/** `shapes` stand simplest first. `given` are the folds on which a rival was scored. */
export async function trySmooth(
  run: Run,
  shapes: readonly Shape[],
  unknowns: readonly UnknownLimit[],
  given?: readonly Fold[],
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
  const folds = contestants.enoughOf(given ?? foldsOf(design, seededRandom(settings.seed)));
  const clock = run.clock.share(SHARES.trial);
  // Folds in time are nested, so each can start from the one before it.
  const ordered = design.times ? folds.toReversed() : folds;
  const contest = { folds: ordered, clock, errorOf, blocks: design.blocks, counts: design.counts };
  const { candidate: estimator, scored: plain } = (await compare<Float64Array, SmoothEstimator>(candidates, contest))
    .chosen;
  const recency = await followTime<Float64Array>(run, estimator, { errorOf, clock, folds: ordered, plain });
  const kept = recency.scored ? recency.folds : contestants.enoughOf(recency.folds);
  const scored =
    recency.scored ??
    (await compare<Float64Array, SmoothEstimator>([estimator], { ...contest, folds: kept })).chosen.scored;
  run.cutShort ||= clock.stopped !== undefined;
  return { contestants, estimator, folds: kept, scored };
}

export async function fitSmooth(run: Run, trial: SmoothTrial): Promise<SmoothFit> {
  const { estimator } = trial;
  const learned =
    (await estimator.fit(run.counts, run.clock.share(SHARES.fit))) ??
    (await estimator.fit(run.counts, new Clock(LAST_RESORT)));
  if (!learned) throw new InputError("the run ended before each row was solved once; allow more with `timeLimit`");
  run.cutShort ||= estimator.cutShort;
  const blocks = learned.rows.map((k) => (run.design.people ?? run.design.blocks)[k]!);
  const clock = run.clock.share(0.5);
  const uncertainty = await uncertaintyOf(learned.descent, blocks, seededRandom(run.settings.seed, 26), clock);
  run.cutShort ||= !uncertainty && clock.stopped !== undefined;
  return { ...trial, learned, uncertainty };
}

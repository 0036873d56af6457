// Fits that need the smooth learner: a curved cost, in the place of a linear one or beside it, and learned limits.

import { type Fit, type FoundFit, isFound, type Model, type Observation } from "@quantile-io/core";
import { vectorOf } from "@quantile-io/core/internal";
import { gainOf, isClearGain } from "@quantile-io/learner/internal";
import { type Shape, TooLarge } from "@quantile-io/smooth/internal";
import { withLearnedLimits } from "../predict/learned-limits.js";
import type { FitOptions } from "../problem/options.js";
import type { Run } from "../problem/run.js";
import { fitCurvedClusters } from "./clusters.js";
import { curvedCostOf } from "./curved-cost.js";
import { decisionOf, judgedCurved, marginalFit } from "./document.js";
import { learnedLimitsOf, widened } from "./learned-limits.js";
import { roughly } from "./ranges.js";
import { rivalForecasts } from "./rival.js";
import { conditionsDiffer, LINEAR_SHARE, type Steps } from "./shape.js";
import { fitSmooth, type SmoothFit, type SmoothTrial, trySmooth } from "./trial.js";
import { type UnknownLimit, unknownLimitsOf } from "./unknown-limits.js";

/** Under `shape: auto`, a curved cost must have at most this share of the linear fit's error, besides being clearly better. */
const WORTHWHILE = 0.95;
/** Of the time, what learning limits may take before the linear fit that uses them. */
const LIMITS_SHARE = 0.6;

export async function fitCurved(run: Run): Promise<FoundFit> {
  run.report({ phase: "search" });
  if (run.settings.clusters !== undefined) return fitCurvedClusters(run);
  return withCurved(run, await fitSmooth(run, await trySmooth(run, ["curved"], [])), []);
}

/** Adds a curved cost to a linear fit, where that is clearly better on held-out rows. `run` is a fork of `linearRun`. */
export async function withCurvedIfBetter(run: Run, linear: Fit, { heldOut }: Run): Promise<Fit> {
  const noted = (warning: string): Fit => ({ ...linear, warnings: [...linear.warnings, warning] });
  try {
    run.report({ phase: "search", step: undefined });
    const trial = await trySmooth(
      run,
      ["curved"],
      [],
      run.design.times || !heldOut?.folds.length ? undefined : heldOut.folds,
    );
    const rival = await linearErrors(run, linear, trial, heldOut);
    const shared = new Set(rival.map(({ row }) => row));
    const own = trial.scored.filter(({ row }) => shared.has(row));
    const { counts } = run.design;
    const mean =
      own.reduce((sum, { row, error }) => sum + counts[row]! * error, 0) /
      own.reduce((sum, { row }) => sum + counts[row]!, 0);
    const errorShare = mean / (mean + gainOf(own, rival, run.design).mean);
    if (!(errorShare <= WORTHWHILE && isClearGain(own, rival, run.design)))
      return run.stopped
        ? noted("There was too little time to try a curved cost in full. Allow more with `timeLimit`.")
        : linear;
    return await withCurved(run, await fitSmooth(run, trial), [], linear, roughly(errorShare));
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    return noted(`No curved cost was tried, since ${error.reason}.`);
  }
}

async function linearErrors(
  run: Run,
  linear: Fit,
  { contestants, scored }: SmoothTrial,
  heldOut: Run["heldOut"],
): Promise<{ row: number; error: number }[]> {
  const rows = scored.map(({ row }) => row);
  return (await rivalForecasts(run, linear, rows, heldOut)).map(({ row, decision }) => ({
    row,
    error: contestants.errorOf(row, decision && vectorOf(run.model, decision)),
  }));
}

/** Learns the limits together with a cost, puts them in the model, and makes the fit of that model. */
export async function fitWithLimits(
  model: Model,
  rows: readonly Observation[],
  options: FitOptions,
  steps: Steps,
): Promise<Fit> {
  const { shape = "auto", learnLimits = [] } = options;
  const unknowns = unknownLimitsOf(model, learnLimits, rows);
  const first = await steps.open(widened(model, rows, unknowns), options);
  const mayBend =
    shape === "auto" && conditionsDiffer(first) && options.loss === undefined && options.tau === undefined;
  const shapes: Shape[] = shape === "curved" ? [shape] : mayBend ? ["linear", "curved"] : ["linear"];
  first.report({ phase: "search" });
  const smooth = await first.withShare(shape === "curved" ? 0.9 : LIMITS_SHARE, async () =>
    fitSmooth(first, await trySmooth(first, shapes, unknowns)),
  );
  const learnedLimits = learnedLimitsOf(model, unknowns, smooth);

  const timeLimit = first.clock.remaining || Number.MIN_VALUE;
  const run = await steps.open(withLearnedLimits(model, learnedLimits), { ...options, timeLimit });
  run.cutShort ||= first.cutShort;
  const withLimits = (fit: Fit): Fit => {
    const { model: own, observations, ...rest } = fit;
    return { ...rest, learnedLimits, model: own, observations } as Fit;
  };
  if (smooth.estimator.shape === "linear") return withLimits(await steps.fitLinear(run));
  const fork = run.fork();
  fork.recency = first.recency;
  fork.recount(first.counts, first.design);
  const linear = shape === "curved" ? undefined : await run.withShare(LINEAR_SHARE, () => steps.fitLinear(run));
  return withLimits(await withCurved(fork, smooth, unknowns, linear));
}

async function withCurved(
  run: Run,
  smooth: SmoothFit,
  unknowns: readonly UnknownLimit[],
  linear?: Fit,
  errorShare?: number,
): Promise<FoundFit> {
  run.report({ phase: "verify" });
  const { curved: stated, fitted } = await curvedCostOf(run, smooth, unknowns);
  const beside = linear && isFound(linear) ? linear : undefined;
  const decision = await decisionOf(run, stated);
  const curved = {
    ...stated,
    decision,
    ...(errorShare !== undefined && { errorShare }),
    besideLinear: beside !== undefined,
  };
  if (!beside) return judgedCurved(run, { ...(await marginalFit(run, curved, fitted)), curved }, smooth);

  const { stopped: linearStopped, recency: _linear, ...rest } = beside;
  const { stopped, recency } = run;
  const note = "The linear fit that stands beside the curved one was cut short.";
  const warnings = linearStopped && !stopped ? [...beside.warnings, note] : beside.warnings;
  return judgedCurved(
    run,
    { ...rest, warnings, ...(stopped && { stopped }), ...(recency && { recency }), curved },
    smooth,
  );
}

// Fits that need the smooth learner: a curved cost, in the place of a linear one or beside it, and learned limits.

import { type Fit, type FoundFit, isFound, type Model, type Observation } from "@quantile-io/core";
import type { Shape } from "@quantile-io/smooth/internal";
import { withLearnedLimits } from "../predict/learned-limits.js";
import type { FitOptions } from "../problem/options.js";
import type { Run } from "../problem/run.js";
import { fitCurvedClusters } from "./clusters.js";
import { decisionOf, judgedCurved, marginalFit } from "./document.js";
import { learnedLimitsOf, widened } from "./learned-limits.js";
import { conditionsDiffer, LINEAR_SHARE, type Steps } from "./shape.js";
import { type Study, studyCurved, studyOf } from "./study.js";
import { fitSmooth, trySmooth } from "./trial.js";
import { unknownLimitsOf } from "./unknown-limits.js";

/** Of the time, what learning limits may take before the linear fit that uses them. */
const LIMITS_SHARE = 0.6;

export async function fitCurved(run: Run): Promise<FoundFit> {
  run.report({ phase: "search" });
  return run.settings.clusters === undefined ? withCurved(run, await studyCurved(run)) : fitCurvedClusters(run);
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

  const timeLimit = first.clock.timeLimitFor();
  const run = await steps.open(withLearnedLimits(model, learnedLimits), { ...options, timeLimit });
  run.cutShort ||= first.cutShort;
  const withLimits = (fit: Fit): Fit => {
    const { model: own, observations, ...rest } = fit;
    return { ...rest, learnedLimits, model: own, observations } as Fit;
  };
  if (smooth.estimator.shape === "linear") return withLimits(await steps.fitLinear(run));
  const fork = run.fork();
  run.liesInside = true;
  fork.recency = first.recency;
  fork.recount(first.counts, first.design);
  const linear = shape === "curved" ? undefined : await run.withShare(LINEAR_SHARE, () => steps.fitLinear(run));
  return withLimits(await withCurved(fork, await studyOf(fork, smooth, unknowns), linear));
}

/** The fit that states a study's cost, beside a linear fit where there is one. */
export async function withCurved(run: Run, study: Study, linear?: Fit, errorShare?: number): Promise<FoundFit> {
  const { curved: stated, fitted } = study;
  if (study.counts !== run.counts) run.recount(study.counts, study.design);
  run.recency = study.recency;
  run.cutShort ||= study.cutShort;
  const beside = linear && isFound(linear) ? linear : undefined;
  const decision = await decisionOf(run, stated);
  const curved = {
    ...stated,
    decision,
    ...(errorShare !== undefined && { errorShare }),
    besideLinear: beside !== undefined,
  };
  if (!beside) return judgedCurved(run, { ...(await marginalFit(run, curved, fitted)), curved }, study);

  const { stopped: linearStopped, recency: _linear, ...rest } = beside;
  const { stopped, recency } = run;
  const note = "The linear fit that stands beside the curved one was cut short.";
  const warnings = linearStopped && !stopped ? [...beside.warnings, note] : beside.warnings;
  return judgedCurved(
    run,
    { ...rest, warnings, ...(stopped && { stopped }), ...(recency && { recency }), curved },
    study,
  );
}

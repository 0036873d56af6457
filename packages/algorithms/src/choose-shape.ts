import type { Fit, Model, Observation } from "@quantile-io/core";
import { checkModel, checkObservations } from "@quantile-io/core/internal";
import { LEARNER_SECONDS } from "@quantile-io/core/internal/options";
import { checkShape, isShapeOpen, LINEAR_SHARE, mayBend, needsNoCurve, type Steps } from "./curved/shape.js";
import { arePlans } from "./plans/applies.js";
import { type FitOptions, settle } from "./problem/options.js";

/** With fewer values than this, a curved cost takes less time than a thread takes to start. */
const MANY_VALUES = 20_000;
/** The share of the time that a linear fit gets for rows that lie at no vertex. */
const INSIDE_SHARE = 0.4;

/** Makes the linear fit, the curved one or both, as `shape` and `learnLimits` ask. */
export async function fitShape(
  model: Model,
  rows: readonly Observation[],
  options: FitOptions,
  steps: Steps,
): Promise<Fit> {
  if (options?.shape === "curved" || options?.learnLimits !== undefined) {
    checkModel(model);
    settle(model, options);
    checkObservations(model, rows);
    checkShape(model, rows, options);
    const timed = { ...options, timeLimit: options.timeLimit ?? LEARNER_SECONDS };
    const { fitCurved, fitWithLimits } = await import("./curved/fit.js");
    if (options.learnLimits?.length) return fitWithLimits(model, rows, timed, steps);
    if (options.shape === "curved") return fitCurved(await steps.open(model, timed));
  }
  const run = await steps.open(model, options);
  if (isShapeOpen(run, options) && arePlans(run))
    return (await import("./plans/fit.js")).fitPlans(run, steps.fitLinear);
  if (!mayBend(run, options)) return steps.fitLinear(run);
  if (options.timeLimit === undefined) run.clock = run.clock.withLimit(LEARNER_SECONDS);
  const fork = run.fork();
  const auto = await import("./curved/auto.js");
  const inside = await auto.liesInside(run);
  if (inside === "no") return steps.fitLinear(run);
  run.liesInside = inside === "yes";
  const hasThread = (options.executor?.concurrency ?? 1) > 1 && rows.length * model.variables.length >= MANY_VALUES;
  const elsewhere = hasThread ? auto.studyElsewhere(run, rows, options) : undefined;
  const share = run.liesInside ? INSIDE_SHARE : LINEAR_SHARE;
  try {
    const linear = await run.withShare(share, () => steps.fitLinear(run));
    if (needsNoCurve(linear)) return linear;
    return await auto.withCurvedIfBetter(fork, linear, run.heldOut, elsewhere);
  } finally {
    elsewhere?.cancel();
  }
}

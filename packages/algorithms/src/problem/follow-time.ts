// Lets a run follow a cost that changes with time.
import type { Recency } from "@quantile-io/core";
import { seededRandom } from "@quantile-io/core/internal";
import { type Candidate, type ChosenRecency, chooseRecency, type RecencyContest } from "@quantile-io/learner/internal";
import type { Run } from "./run.js";

/** What it needs of a run. */
export interface TimedRun extends Pick<Run, "design" | "clock" | "recency" | "recount"> {
  readonly settings: Pick<Run["settings"], "halfLife" | "seed">;
}

export interface TimeContest<Forecast>
  extends Pick<RecencyContest<Forecast>, "errorOf" | "folds" | "plain" | "changeShare"> {
  /** Default: the run's. */
  readonly clock?: RecencyContest<Forecast>["clock"];
  /** Fits these counts, which are those of the rows before a change, so that the fit can say how the cost changed. */
  earlier?(counts: Float64Array): Promise<Recency["earlier"]>;
}

/** Chooses how much less old rows count, and makes the run's design, counts and quorum follow. Call it once. */
export async function followTime<Forecast>(
  run: TimedRun,
  estimator: Candidate<Forecast>,
  { earlier: fitEarlier, clock = run.clock, ...contest }: TimeContest<Forecast>,
): Promise<ChosenRecency<Forecast>> {
  const { halfLife = "auto", seed } = run.settings;
  const { design } = run;
  const chosen = await chooseRecency(estimator, design, { ...contest, clock, halfLife, random: seededRandom(seed) });
  if (!run.recency) return chosen;

  const { rule, errors } = chosen;
  const before = design.counts.map((count, k) => count - chosen.design.counts[k]!);
  const earlier = rule.kind === "change" ? await fitEarlier?.(before) : undefined;
  run.recency = {
    dated: run.recency.dated,
    chosen: halfLife === "auto" && chosen.tested,
    ...(rule.kind === "half-life" && { halfLife: rule.halfLife }),
    ...(rule.kind === "change" && { since: rule.since }),
    ...(earlier && { earlier }),
    ...(errors && errors.all > 0 && { gain: Number((1 - errors.recent / errors.all).toFixed(3)) }),
  };
  if (rule.kind !== "none") run.recount(chosen.counts, { ...design, counts: chosen.design.counts });
  return chosen;
}

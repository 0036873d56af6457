// The entropy candidate, from the choice of its ridge to a fit that waits for its verdict.
import type { ByName, FoundFit } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import type { Fold, Forecast, HeldOut } from "@quantile-io/learner/internal";
import { TooLarge } from "@quantile-io/smooth/internal";
import { type Plan, Planner } from "../predict/plans/planner.js";
import { TOLERANCE } from "../problem/plan-table.js";
import type { Run } from "../problem/run.js";
import { withVerdict } from "../verdict/with-verdict.js";
import { documentOf } from "./document.js";
import { type PlanTrial, tryEntropy } from "./trial.js";

export interface EntropyFit {
  readonly fit: FoundFit;
  readonly heldOut: HeldOut<ByName>;
  /** The fit with its verdict. */
  judged(): Promise<FoundFit>;
}

/** Of the time that is then left, the shares for the fit to all rows and for the plans of held-out rows. */
const SHARES = { fit: 0.4, heldOut: 0.3 };
/** In seconds. A run that is out of time still gets this long to have any weights. */
const LEAST_TIME = 0.5;

/** Nothing where it does not suit the rows, or there was no time to find their plans. */
export async function fitEntropy(run: Run, folds: readonly Fold[] | undefined): Promise<EntropyFit | undefined> {
  const { solver, relax = false, signal } = run.settings;
  const planner = new Planner(run.model, { solver, relax, signal });
  try {
    run.report({ phase: "search", step: undefined, explained: undefined });
    const trial = await tryEntropy(run, folds);
    if (!trial) return undefined;
    const weights = await trial.plans.fit(
      run.counts,
      trial.ridge,
      TOLERANCE.final,
      new Clock(Math.max(LEAST_TIME, SHARES.fit * run.clock.remaining), signal),
    );
    run.cutShort ||= trial.plans.cutShort;
    run.report({ phase: "verify" });
    const forecasts = await heldOutPlans(run, trial, planner, run.clock.share(SHARES.heldOut));
    const fit = await documentOf(run, trial, weights, planner);
    const heldOut = { folds: trial.folds, forecasts };
    return fit ? { fit, heldOut, judged: () => withVerdict(run, fit, heldOut) } : undefined;
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  } finally {
    planner.dispose();
  }
}

async function heldOutPlans(
  run: Run,
  { plans, scored }: PlanTrial,
  planner: Planner,
  clock: Clock,
): Promise<Forecast<ByName>[]> {
  const known = new Map<string, Plan>();
  const forecasts: Forecast<ByName>[] = [];
  for (const { row, fold, forecast } of scored) {
    await clock.breathe();
    if (clock.stopped) break;
    const key = `${fold} ${plans.situations[row]}`;
    if (!known.has(key)) known.set(key, await planner.planFor(forecast, run.observations[row]!.limits));
    const plan = known.get(key)!;
    if (typeof plan !== "string") forecasts.push({ row, fold, decision: planner.named(plan) });
  }
  run.cutShort ||= clock.stopped !== undefined;
  return forecasts;
}

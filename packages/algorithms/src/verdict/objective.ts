import { type ByName, entry, type FoundFit, SolverError } from "@quantile-io/core";
import {
  Clock,
  checkFoundFit,
  checkSeed,
  checkTimeLimit,
  figure,
  listed,
  median,
  percent,
  quadraticTerms,
  refuseUnknownOptions,
  seededRandom,
  vectorOf,
} from "@quantile-io/core/internal";
import { nearestCost } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import { ErrorScale, mean } from "./error-scale.js";
import { type Forecast, type Forecasting, fittedForecasts } from "./forecasts.js";
import { OtherCosts } from "./other-costs.js";

export interface ObjectiveOptions {
  readonly solver: Solver;
  /** Default 0. */
  readonly seed?: number | undefined;
  /** In seconds. Default 10. */
  readonly timeLimit?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** How the model's own objective fares against the decisions. */
export interface ObjectiveCheck {
  /** Whether it explains the rows as well as the fit does. Where the fit is poor, neither does. */
  readonly agrees: boolean;
  /** The share of rows in which the fit's decision is best for it too. */
  readonly sameDecisions: number;
  /** Mean errors, measured as in the fit's `quality`, on the rows that the fit explains. */
  readonly errors: { readonly objective: number; readonly fit: number };
  /** Where it does not agree, and the fit is not poor: the cost that fits with the least change, on the objective's own scale. */
  readonly nearest?: ByName;
  /** All of this in sentences. */
  readonly explanation: string;
}

/** An error up to this many times the fit's is as good, since the fit was chosen on these very rows. */
const AS_GOOD = 1.15;
/** A smaller change to a cost, as a share of the whole, only keeps the nearest cost off the cone's boundary. */
const CHANGED = 0.02;

/**
 * Whether the decisions agree with the objective of the model. `null` where it has none, where it is quadratic, or where
 * the time ran out first.
 */
export async function checkObjective(fit: FoundFit, options: ObjectiveOptions): Promise<ObjectiveCheck | null> {
  refuseUnknownOptions("checkObjective", options, ["solver", "seed", "timeLimit", "signal"]);
  checkFoundFit(fit, "checkObjective");
  checkSolver(options?.solver);
  const { solver, seed = 0, timeLimit = 10, signal } = options;
  checkSeed(seed);
  checkTimeLimit(timeLimit);
  const { objective } = fit.model;
  if (Object.values(objective).every((value) => value === 0) || quadraticTerms(fit.model).length > 0) return null;

  const clock = new Clock(timeLimit, signal);
  const context = { solver, clock, random: seededRandom(seed, 15) };
  const explained = fit.observations.filter((row) => row.explained ?? row.inlier);
  const judged = explained.length > 0 && fit.learner?.loss !== "logit" ? { ...fit, observations: explained } : fit;
  const fitted = await fittedForecasts(judged, { ...context, clock: clock.share(0.25) });
  const own = await ownDecisions(judged, fitted, { ...context, clock: clock.share(0.4) });
  const scale = await ErrorScale.of(
    judged,
    own.map(({ fitted }) => fitted),
    { ...context, clock: clock.share(0.5) },
  );
  if (!scale) return null;

  const decisions = own.map(({ decision }) => decision);
  const [objectiveErrors, fitErrors] = [scale.errors(decisions), scale.errors(scale.predicted)];
  const errors = { objective: mean(objectiveErrors), fit: mean(fitErrors) };
  const sameDecisions = mean(own.map(({ same }) => Number(same)));
  const agrees = errors.objective <= AS_GOOD * errors.fit + 1e-9;
  const measured = { agrees, sameDecisions, errors };
  if (agrees) {
    const explanation =
      (fit.quality?.verdict ?? "good") === "good"
        ? "The decisions agree with the model file's objective."
        : "The model file's objective explains the decisions as well as the fit does, so the verdict holds for both.";
    return { ...measured, explanation };
  }

  if (fit.quality?.verdict === "poor") {
    return {
      ...measured,
      explanation: "The model file's objective explains the decisions even less than the fit does.",
    };
  }

  const nearest = await nearestCost(fit, objective, solver, clock).catch((error) => {
    if (error instanceof SolverError) return undefined;
    throw error;
  });
  const worse = own.every(({ decision }) => Number.isNaN(decision[0]))
    ? "it has no best decision"
    : median(fitErrors) < 1e-9 || errors.objective > 1000 * errors.fit
      ? `it gives another decision in ${percent(1 - sameDecisions)} of the rows that fit`
      : `its error is ${figure(errors.objective / errors.fit, 2)} times the fit's`;
  const change = nearest ? ` ${changesInWords(fit, nearest, scale.reach)}` : "";
  const explanation = `The decisions do not agree with the model file's objective: ${worse}.${change}`;
  return { ...measured, ...(nearest && { nearest }), explanation };
}

interface OwnDecision {
  readonly fitted: Forecast;
  /** NaN where the objective is unbounded. */
  readonly decision: Float64Array;
  /** Whether the fit's decision is best for the objective too. It then stands in, whichever of a tie the solver picks. */
  readonly same: boolean;
}

async function ownDecisions(
  fit: FoundFit,
  forecasts: readonly Forecast[],
  { solver, clock }: Forecasting,
): Promise<OwnDecision[]> {
  const { model } = fit;
  const cost = vectorOf(model, model.objective).map((value) => (model.sense === "maximize" ? -value : value) || 0);
  const varies = fit.observations.some(({ limits }) => limits !== undefined);
  const others = new OtherCosts(fit, solver);
  const found: OwnDecision[] = [];
  try {
    let best: Float64Array | null | undefined;
    for (const fitted of forecasts) {
      if (varies || found.length === 0) best = await others.decide(fitted.position, cost, clock);
      if (best === undefined) continue;
      const [ours, theirs] = [vectorOf(model, fitted.decision), best ?? vectorOf(model, null)];
      const loss = cost.reduce((sum, value, j) => sum + value * (ours[j]! - theirs[j]!), 0);
      const same =
        loss <=
        1e-7 * cost.reduce((sum, value, j) => sum + Math.abs(value) * (Math.abs(ours[j]!) + Math.abs(theirs[j]!)), 0);
      found.push({ fitted, decision: same ? ours : theirs, same });
    }
  } finally {
    others.dispose();
  }
  return found;
}

function changesInWords({ model }: FoundFit, nearest: ByName, reach: Float64Array): string {
  const changes = model.variables.map(({ name }, j) => {
    const [from, to] = [entry(model.objective, name) ?? 0, entry(nearest, name)!];
    return {
      text: `"${name}" at ${figure(to)} in place of ${figure(from, 6)}`,
      size: Math.abs(to - from) * reach[j]!,
      whole: Math.abs(from) * reach[j]!,
    };
  });
  const least = CHANGED * changes.reduce((most, { whole }) => Math.max(most, whole), 0);
  const largest = changes
    .sort((a, b) => b.size - a.size)
    .filter(({ size }, at) => at === 0 || size > least)
    .map(({ text }) => text);
  return `The nearest that fits has ${listed(largest, 2)}${largest.length > 3 ? " changes" : ""}.`;
}

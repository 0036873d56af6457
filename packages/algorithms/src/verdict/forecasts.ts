import { type ByName, clusterFit, type FoundFit, type Model } from "@quantile-io/core";
import { type Clock, type Random, shuffle } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { predictEach } from "../predict/predict.js";
import { effort } from "./constants.js";

/** A decision for one observation; `null` where the cost has no optimum there. */
export interface Forecast {
  /** In the fit's `observations`. */
  readonly position: number;
  readonly decision: ByName | null;
}

export interface Forecasting {
  readonly solver: Solver;
  readonly clock: Clock;
  readonly random: Random;
}

/** Whether the best decision can differ from one row to the next. */
export function conditionsVary({ terms, observations }: FoundFit): boolean {
  return terms !== undefined || observations.some(({ limits }) => limits !== undefined);
}

/** How many of something to take, where each costs about as much as reading the model once. */
export function affordable({ variables, constraints }: Model, { least, most, terms }: typeof effort.rows): number {
  const size = constraints.reduce((sum, row) => sum + Object.keys(row.coefficients).length, variables.length);
  return Math.max(least, Math.min(most, Math.floor(terms / size)));
}

/** The fitted cost's decisions for a sample of the rows. Fewer where the clock stops it. */
export async function fittedForecasts(fit: FoundFit, { solver, clock, random }: Forecasting): Promise<Forecast[]> {
  const { observations, clusters } = fit;
  const varies = conditionsVary(fit);
  const possible = [...observations.keys()].filter((k) => observations[k]!.distance !== null);
  const positions = shuffle(possible, random).slice(0, affordable(fit.model, varies ? effort.solvedRows : effort.rows));
  const parts = clusters ? clusters.map((_, at) => clusterFit(fit, at)) : [fit];
  const partOf = (position: number): number => observations[position]!.cluster ?? 0;
  if (!varies) return positions.map((position) => ({ position, decision: parts[partOf(position)]!.decision }));

  const forecasts: Forecast[] = [];
  for (const [at, part] of parts.entries()) {
    const own = positions.filter((position) => partOf(position) === at);
    const rows = own.map((position) => observations[position]!);
    const predictions = await predictEach(part, rows, {
      solver,
      signal: signalOf(clock.share(1 / (parts.length - at))),
    });
    predictions.forEach((prediction, t) => {
      if (prediction.status === "stopped" || prediction.status === "infeasible") return;
      forecasts.push({ position: own[t]!, decision: prediction.status === "optimal" ? prediction.decision : null });
    });
  }
  return forecasts;
}

function signalOf({ remaining, signal }: Clock): AbortSignal | undefined {
  if (remaining > 1e6) return signal;
  const timeout = AbortSignal.timeout(Math.ceil(1000 * remaining));
  return signal ? AbortSignal.any([signal, timeout]) : timeout;
}

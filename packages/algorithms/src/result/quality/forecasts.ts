import { applyLimits, type ByName, clusterFit, entry, type FoundFit, type Model, SolverError } from "@quantile-io/core";
import { normal, type Random, shuffle } from "@quantile-io/core/internal";
import { solve } from "@quantile-io/geometry";
import type { Solver } from "@quantile-io/solver";
import type { Clock } from "@quantile-io/solver/internal";
import { predictEach } from "../../predict/predict.js";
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

/** An objective's decision under one row's limits. `undefined` where that is not known in time, or none is allowed. */
export async function decisionUnder(
  fit: FoundFit,
  position: number,
  objective: ByName,
  { solver, clock }: Forecasting,
): Promise<ByName | null | undefined> {
  await clock.breathe();
  if (clock.stopped) return undefined;
  const model = { ...applyLimits(fit.model, fit.observations[position]!.limits), objective };
  const timeLimit = clock.remaining || Number.MIN_VALUE;
  try {
    const result = await solve(model, { solver, relax: !fit.integer, timeLimit, signal: clock.signal });
    return result.status === "optimal" ? result.decision : result.status === "unbounded" ? null : undefined;
  } catch (error) {
    if (error instanceof SolverError) return undefined;
    throw error;
  }
}

/** The decisions of costs drawn at random, each for one of the fitted rows. */
export async function arbitraryForecasts(
  fit: FoundFit,
  fitted: readonly Forecast[],
  reach: Float64Array,
  context: Forecasting,
): Promise<Forecast[]> {
  const count = affordable(fit.model, conditionsVary(fit) ? effort.costs : effort.costsInOneRegion);
  const forecasts: Forecast[] = [];
  let differs = false;
  // Where nearly every cost agrees with the fitted one, it takes more draws to see what else the limits allow.
  for (let draw = 0; draw < (differs ? count : 4 * count) && !context.clock.stopped; draw++) {
    const { position, decision: own } = fitted[draw % fitted.length]!;
    const model = applyLimits(fit.model, fit.observations[position]!.limits);
    const decision = await decisionUnder(fit, position, arbitraryCost(model, reach, context.random), context);
    if (!decision) continue;
    forecasts.push({ position, decision });
    differs ||= model.variables.some(
      ({ name }, j) => !own || Math.abs(entry(decision, name)! - entry(own, name)!) > 1e-6 * reach[j]!,
    );
  }
  return forecasts;
}

/**
 * A random sum of the limits' normals, in natural units. Every such cost has an optimum, and every cost that has one is
 * such a sum. Either the bounds or the constraints may weigh most, however many there are of each.
 */
function arbitraryCost({ variables, constraints, sense }: Model, reach: Float64Array, random: Random): ByName {
  const columnOf = new Map(variables.map(({ name }, j) => [name, j]));
  const pull = (lower: number | null, upper: number | null): number => {
    const weight = normal(random);
    if (lower === null) return upper === null ? 0 : -Math.abs(weight);
    return upper === null ? Math.abs(weight) : weight;
  };
  const fromBounds = Float64Array.from(variables, ({ lower, upper }) => pull(lower, upper));
  const fromRows = new Float64Array(variables.length);
  for (const { coefficients, lower, upper } of constraints) {
    const terms = Object.entries(coefficients).map(([name, value]) => {
      const j = columnOf.get(name)!;
      return [j, value * reach[j]!] as const;
    });
    const length = Math.sqrt(terms.reduce((sum, [, value]) => sum + value ** 2, 0));
    // Cubing lets a few rows stand out, where equal weights would always add up to their mean.
    const weight = pull(lower, upper) ** 3 / (length || 1);
    for (const [j, value] of terms) fromRows[j]! += weight * value;
  }
  const lengthOf = (vector: Float64Array): number => Math.sqrt(vector.reduce((sum, value) => sum + value ** 2, 0));
  const balance = (Math.exp(normal(random)) * (lengthOf(fromBounds) || 1)) / (lengthOf(fromRows) || 1);
  const sign = sense === "maximize" ? -1 : 1;
  return Object.fromEntries(
    variables.map(({ name }, j) => [name, (sign * (fromBounds[j]! + balance * fromRows[j]!)) / reach[j]!]),
  );
}

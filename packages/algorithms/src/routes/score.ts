import { InputError, type Road, type RoutesFit, type Score, type Trip } from "@quantile-io/core";
import { Clock, checkSeed, refuseUnknownOptions, seededRandom, shuffle } from "@quantile-io/core/internal";
import { type Decision, type Forecast, scoreOf } from "@quantile-io/learner/internal";
import { decisionOf, Network, stepsOf } from "@quantile-io/problems/internal/network";
import { withRowFields } from "../rows/row-fields.js";
import { checkRoutesFit, ownWeightColumn } from "./predict.js";
import { likeliest, Router } from "./router.js";
import { routesScorecard } from "./scorecard.js";

export interface ScoreRoutesOptions {
  /** The roads of these trips, where they are not the fit's. No baseline then copies the fit's trips. */
  readonly roads?: readonly Road[] | undefined;
  /** For the arbitrary weights. Default 0. */
  readonly seed?: number | undefined;
  /** Aborting rejects with the signal's reason, since a score of some trips would mislead. */
  readonly signal?: AbortSignal | undefined;
}

/** Judges a fit on other recorded trips, by the routes that `predictRoutes` gives for them, beside plain baselines. */
export async function scoreRoutes(
  fit: RoutesFit,
  trips: readonly Trip[],
  options: ScoreRoutesOptions = {},
): Promise<Score> {
  refuseUnknownOptions("scoreRoutes", options, ["roads", "seed", "signal"]);
  checkRoutesFit(fit, "scoreRoutes");
  const { roads, seed = 0, signal } = options;
  checkSeed(seed);
  if (!Array.isArray(trips) || trips.length === 0)
    throw new InputError("there are no trips to score; give at least one", { input: "observations" });
  const network = new Network(roads ?? fit.roads);
  const router = new Router(fit, network);
  const warnings = router.warnings();
  const { rows } = withRowFields(trips, { weightColumn: ownWeightColumn(fit, trips) }, (warning) =>
    warnings.push(warning),
  );
  const known: readonly Trip[] = roads ? [] : fit.observations;
  const steps = [known, rows].flatMap((list) => list.map((trip, k) => stepsOf(network, trip, k)));
  const counts = Float64Array.from([...known, ...rows], ({ weight }) => weight ?? 1);

  const clock = new Clock(Infinity, signal);
  const forecasts: Forecast<Decision>[] = [];
  for (const [k, { path, labels, weight }] of rows.entries()) {
    await clock.breathe();
    signal?.throwIfAborted();
    if (weight === 0 || path[0] === path.at(-1)) continue;
    const { route } = likeliest(router.routesOf({ from: path[0]!, to: path.at(-1)!, labels }))!;
    forecasts.push({ row: known.length + k, fold: 0, decision: decisionOf(route.roads) });
  }
  const idle = "end where they began, or have a weight of 0";
  if (forecasts.length === 0) throw new InputError(`all the trips ${idle}`, { input: "observations" });
  if (forecasts.length < rows.length)
    warnings.push(`${rows.length - forecasts.length} of the ${rows.length} trips ${idle}. They are left out.`);
  if (areFittedTrips(known, rows))
    warnings.push("Most of these trips are among those that the fit saw, so the score flatters it and the baselines.");

  const random = seededRandom(seed);
  const card = await routesScorecard({
    network,
    attributes: Object.keys(fit.weights ?? {}),
    trips: steps,
    design: { counts, blocks: Int32Array.from(steps.keys()) },
    folds: [{ counts: counts.map((count, row) => (row < known.length ? count : 0)), heldOut: [] }],
    forecasts: shuffle(forecasts, random),
    random,
    clock,
  });
  signal?.throwIfAborted();
  return { ...scoreOf(card), ...(warnings.length > 0 && { warnings }) };
}

/** In a small town new trips repeat old ones by chance. So most of the old ones must differ, too. */
function areFittedTrips(known: readonly Trip[], trips: readonly Trip[]): boolean {
  const paths = new Set(known.map(({ path }) => path.join("\n")));
  return (
    2 * paths.size > known.length && 2 * trips.filter(({ path }) => paths.has(path.join("\n"))).length > trips.length
  );
}

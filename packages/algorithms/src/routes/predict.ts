import { InputError, type Journey, type Road, type RoutesFit } from "@quantile-io/core";
import { Clock, checkArgument, refuseUnknownOptions, significant } from "@quantile-io/core/internal";
import { Network } from "@quantile-io/problems/internal/network";
import { labelNamed } from "../rows/column.js";
import { withRowFields } from "../rows/row-fields.js";
import { type RoutePrediction, Router } from "./router.js";

export interface PredictRoutesOptions {
  /** Other roads, in place of the fit's. They need the attributes that it weighs. */
  readonly roads?: readonly Road[] | undefined;
  /** The label that says how many journeys a row stands for in the loads. Default: the fit's, where the rows have it. */
  readonly weightColumn?: string | undefined;
  /** Aborting marks the journeys that are left as "stopped". */
  readonly signal?: AbortSignal | undefined;
}

export interface PredictedRoutes {
  /** One for each journey, in order. */
  readonly predictions: RoutePrediction[];
  /** For each road, in order, how many of the journeys take it. Clusters count by their shares. */
  readonly loads: number[];
  /** What the caller should know, as sentences. */
  readonly warnings: string[];
}

/** The route that a fit's cost gives for each journey, and the load that they put on each road. */
export async function predictRoutes(
  fit: RoutesFit,
  journeys: readonly Journey[],
  options: PredictRoutesOptions = {},
): Promise<PredictedRoutes> {
  refuseUnknownOptions("predictRoutes", options, ["roads", "weightColumn", "signal"]);
  checkRoutesFit(fit, "predictRoutes");
  checkArgument("predictRoutes", "journeys", journeys, "a list");
  if (journeys.some((journey) => typeof journey?.from !== "string" || typeof journey.to !== "string")) {
    throw new InputError('give each journey the names of its ends, as { from: "a", to: "b" }');
  }
  const router = new Router(fit, new Network(options.roads ?? fit.roads));
  const warnings = router.warnings();
  const weightColumn = options.weightColumn ?? ownWeightColumn(fit, journeys);
  const rows =
    journeys.length > 0 ? withRowFields(journeys, { weightColumn }, (warning) => warnings.push(warning)).rows : [];
  const loads = router.network.roads.map(() => 0);
  const clock = new Clock(Infinity, options.signal);
  const predictions: RoutePrediction[] = [];
  for (const journey of rows) {
    await clock.breathe();
    const taken = clock.stopped ? undefined : router.routesOf(journey);
    for (const { share, route } of taken ?? [])
      for (const road of route.roads) loads[road]! += share * (journey.weight ?? 1);
    predictions.push(taken ? router.predictionOf(journey, taken) : { status: "stopped" });
  }
  return { predictions, loads: loads.map(significant), warnings };
}

export function checkRoutesFit(fit: RoutesFit, owner: string): void {
  if (fit?.kind === "routes" && Array.isArray(fit.roads) && Array.isArray(fit.observations)) return;
  throw new InputError(`${owner} needs a fit of routes, such as the awaited result of fitRoutes()`);
}

/** The fit's column of weights, where these rows have it too. */
export const ownWeightColumn = (
  { weightColumn }: RoutesFit,
  rows: readonly Pick<Journey, "labels">[],
): string | undefined => (weightColumn === undefined ? undefined : labelNamed(rows.slice(0, 1), weightColumn));

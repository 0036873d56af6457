import { fitRoutes } from "@quantile-io/algorithms";
import { ROUTES_OPTIONS } from "@quantile-io/algorithms/internal";
import { writeRoutesFit } from "@quantile-io/io";
import type { RoutesProblem } from "@quantile-io/problems";
import type { FitRequest } from "../../request/request.js";
import type { Context } from "../messages.js";
import { blaming } from "../problems.js";

/** The settings that a fit of routes takes. The solver only measures its ranges. */
export const ROUTES_SETTINGS: readonly string[] = [...ROUTES_OPTIONS, "solver"];

/** Fits as `qio fit --kind routes` does, and gives the saved fit in chunks. */
export async function fitTrips(
  { roads, trips }: RoutesProblem,
  { files, options, settings }: FitRequest,
  { signal, onProgress }: Context,
): Promise<Iterable<string>> {
  const given = { ...options, ...settings };
  const fit = await blaming(
    ({ input }) => (input === "observations" ? files.decisions![0] : undefined),
    () =>
      fitRoutes(roads, trips, {
        ...Object.fromEntries(ROUTES_OPTIONS.map((name) => [name, given[name]])),
        signal,
        onProgress: ({ explained }) => onProgress({ phase: "search", explained }),
      }),
  );
  return writeRoutesFit(fit);
}

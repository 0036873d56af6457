import { scoreRoutes } from "@quantile-io/algorithms";
import type { RoutesFit, Score } from "@quantile-io/core";
import { readTrips } from "@quantile-io/problems";
import { readInput } from "../files/bytes.js";
import { tableOptions } from "../files/inputs.js";
import type { TableFlags } from "../flags/reading.js";
import type { SavedFitFlags } from "../flags/saved-fit.js";
import { loadOtherRoads } from "./saved.js";

export async function scoreTrips(
  fit: RoutesFit,
  path: string,
  flags: SavedFitFlags & TableFlags & { readonly seed: number },
): Promise<Score> {
  const roads = await loadOtherRoads(fit, flags);
  const { bytes, file } = await readInput(path, { roles: ["observations"] });
  const trips = await readTrips(bytes, roads ?? fit.roads, tableOptions(file, flags));
  return scoreRoutes(fit, trips, { roads, seed: flags.seed });
}

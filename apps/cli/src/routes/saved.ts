import { InputError, type Road, type RoutesFit } from "@quantile-io/core";
import { isRoutesFit, readRoutesFit } from "@quantile-io/io";
import { readRoads } from "@quantile-io/problems";
import { readInput } from "../files/bytes.js";
import { peekSavedFit } from "../files/saved-bytes.js";
import type { TableFlags } from "../flags/reading.js";
import type { SavedFitFlags } from "../flags/saved-fit.js";
import { warn } from "../terminal/streams.js";

/** The saved fit at this path, if it is one of routes. Any other is left for the next reader. */
export async function loadRoutesFit(path: string, { cluster, group }: SavedFitFlags): Promise<RoutesFit | undefined> {
  const { bytes, file } = await peekSavedFit(path);
  if (!(await isRoutesFit(bytes, { file }))) return undefined;
  if (group !== undefined) throw new InputError("this fit of routes has no groups; leave `group` out", { file });
  const fit = await readRoutesFit(bytes, { file, onWarning: warn });
  if (cluster === undefined) return fit;
  const { clusters, clusterBy: _clusterBy, ...whole } = fit;
  if (!clusters) throw new InputError("this fit has no clusters; leave `cluster` out", { file });
  if (cluster > clusters.length)
    throw new InputError(`\`cluster\` is ${cluster}, but this fit has ${clusters.length}`, { file });
  const { share: _share, ...own } = clusters[cluster - 1]!;
  // The fit's own cost is the largest cluster's, and must not show through where another cluster lacks a field.
  const shared = Object.entries(whole).filter(([field]) => !Object.hasOwn(clusters[0]!, field));
  const observations = fit.observations.flatMap(({ cluster: at, ...trip }) => (at === cluster - 1 ? [trip] : []));
  return { ...(Object.fromEntries(shared) as typeof whole), ...own, observations };
}

/** The same for a command that has no use for other roads. */
export async function loadWithOwnRoads(path: string, flags: SavedFitFlags): Promise<RoutesFit | undefined> {
  const fit = await loadRoutesFit(path, flags);
  if (fit && flags.model !== undefined) throw new InputError("this fit holds its own roads; leave `model` out");
  return fit;
}

/** The roads that `--model` names. Where the table does not say, they are two-way if all of the fit's are. */
export async function loadOtherRoads(fit: RoutesFit, flags: SavedFitFlags & TableFlags): Promise<Road[] | undefined> {
  if (flags.model === undefined) return undefined;
  const { bytes, file } = await readInput(flags.model, { roles: ["model"] });
  const { encoding, decimal } = flags;
  const twoWay = fit.roads.every((road) => road.twoWay);
  return readRoads(bytes, {
    file,
    encoding,
    decimal,
    twoWay,
    attributes: Object.keys(fit.weights ?? {}),
    onWarning: warn,
  });
}

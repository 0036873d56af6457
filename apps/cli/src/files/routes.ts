import { type Attributes, InputError, type Model, type Road } from "@quantile-io/core";
import { type RoutesOptions, type RoutesProblem, readRoads, readRoutes } from "@quantile-io/problems";
import { describeRoads, readFlowModel, withTrips } from "@quantile-io/problems/internal";
import type { KindFlags } from "../flags/kind.js";
import type { ModelTableFlags } from "../flags/reading.js";
import { note } from "../terminal/streams.js";
import { safe, withFlags } from "../terminal/text.js";
import { type Input, readInput } from "./bytes.js";
import { tableOptions } from "./inputs.js";

export type RoutesFlags = KindFlags & ModelTableFlags & { readonly attributes?: readonly string[] };

function routesOptions(flags: RoutesFlags): RoutesOptions {
  const { file: _file, ...reading } = tableOptions("", flags);
  const { attributes, labels, twoWay, roadSheet } = flags;
  if (flags.rename) throw new InputError('`rename` does not apply to routes; head the columns "from", "to" and "path"');
  return { ...reading, attributes, labels, twoWay, roadSheet };
}

async function tripsAt(paths: readonly string[]): Promise<{ source: Uint8Array; file: string }> {
  if (paths.length > 1) throw new InputError("routes take one table of trips; join these into one");
  const { bytes, file } = await readInput(paths[0]!, { roles: ["observations"] });
  return { source: bytes, file };
}

function noted(problem: RoutesProblem): RoutesProblem {
  note(safe(withFlags(problem.understanding)));
  return problem;
}

/** A table of roads and one of trips. One workbook may hold both. */
export async function loadRoutes(
  { bytes, file }: Input,
  others: readonly string[],
  flags: RoutesFlags,
): Promise<RoutesProblem> {
  if (others.length === 0 && flags.roadSheet === undefined)
    throw new InputError(
      "`kind: routes` takes a table of roads and then one of trips; for one workbook, name `roadSheet` and `sheet`",
    );
  const roads = { source: bytes, file };
  return noted(await readRoutes(roads, others.length > 0 ? await tripsAt(others) : roads, routesOptions(flags)));
}

/** What a printed model of roads poses: shortest paths as before, or a linear program once its limits are edited. */
export async function loadPrintedRoutes(
  { bytes, file }: Input,
  model: Model,
  others: readonly string[],
  flags: RoutesFlags,
): Promise<RoutesProblem | { model: Model; attributeTable: Attributes }> {
  const { roads, edited } = await readFlowModel(bytes, model, {
    file,
    encoding: flags.encoding,
    attributes: flags.attributes,
  });
  return edited ?? noted(await withTrips(roads, await tripsAt(others), routesOptions(flags)));
}

export async function loadRoads(path: string, flags: RoutesFlags): Promise<Road[]> {
  const { bytes, file } = await readInput(path, { roles: ["model"] });
  const { roadSheet, sheet = roadSheet, ...options } = routesOptions(flags);
  const roads = await readRoads(bytes, { ...options, sheet, file });
  note(safe(withFlags(describeRoads(roads))));
  return roads;
}

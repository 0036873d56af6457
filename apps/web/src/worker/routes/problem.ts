// Trips with their roads, which come from a table or from the model that was printed from one.
import { type Attributes, InputError, type Model, type Road } from "@quantile-io/core";
import { type RoutesProblem, readRoads } from "@quantile-io/problems";
import { holdsRoads, readFlowModel, withTrips } from "@quantile-io/problems/internal";
import type { Files, Reading } from "../../request/request.js";
import type { Upload } from "../../request/uploads.js";
import { modelIn } from "../model.js";
import { reading } from "../problems.js";
import { rememberLast } from "../remember.js";

/** Those of the options that apply to routes. */
export function forRoutes(options: Reading): Reading {
  const { sheet, roadSheet, delimiter, decimal, encoding, twoWay, attributes } = options;
  const { personColumn, timeColumn, weightColumn } = options;
  return { sheet, roadSheet, delimiter, decimal, encoding, twoWay, attributes, personColumn, timeColumn, weightColumn };
}

interface Roads {
  readonly roads: readonly Road[];
  readonly warnings: readonly string[];
  /** Where the user has changed the printed model's limits, so that shortest paths no longer solve it. */
  readonly edited?: { readonly model: Model; readonly attributeTable: Attributes };
}

/** Nothing until there is a file of them. */
export async function roadsIn({ model, roads }: Files, options: Reading): Promise<Roads | undefined> {
  const { roadSheet: sheet, delimiter, decimal, encoding, twoWay, attributes } = options;
  const warnings: string[] = [];
  if (model) {
    const given = (await modelIn(model, encoding)).model;
    const printed = await reading(model, (bytes, file) => readFlowModel(bytes, given, { file, encoding, attributes }));
    return { ...printed, warnings };
  }
  const told = { sheet, delimiter, decimal, encoding, twoWay, attributes, onWarning: warnings.push.bind(warnings) };
  return roads && { roads: await reading(roads, (bytes, file) => readRoads(bytes, { ...told, file })), warnings };
}

/** Nothing while there are no roads, or once they are an edited model. */
export const routesIn = rememberLast(
  async (files: Files, options: Reading): Promise<(RoutesProblem & { warnings: readonly string[] }) | undefined> => {
    const given = await roadsIn(files, options);
    if (!given || given.edited) return undefined;
    const [trips, second] = files.decisions!;
    if (second) throw new InputError("routes take one table of trips; join these into one");
    const warnings = [...given.warnings];
    const told = { ...options, onWarning: warnings.push.bind(warnings) };
    const problem = await reading(trips!, (source, file) => withTrips(given.roads, { source, file }, told));
    return { ...problem, warnings };
  },
);

/** The position of the first of these tables that lists roads, or -1. */
export async function findRoads(uploads: readonly Upload[]): Promise<number> {
  return (await Promise.all(uploads.map((one) => reading(one, (bytes) => holdsRoads(bytes))))).indexOf(true);
}

import { type Attributes, InputError } from "@quantile-io/core";
import { readObservationFiles, readObservations } from "@quantile-io/io";
import {
  type RoutesProblem,
  readProblem,
  type TableProblem,
  writeKindModel,
  writeRoadsModel,
} from "@quantile-io/problems";
import type { Inputs, Reading } from "../request/request.js";
import { forReaders, labelsUsedIn } from "../request/roles.js";
import { appliedTo, columnsUnder, plainColumns, type TableFacts, withDetectedRoles } from "./columns.js";
import type { Problem } from "./messages.js";
import { factsOf, type ModelFacts, modelIn, textIn } from "./model.js";
import { blaming, bytesOf, problemOf } from "./problems.js";
import { rememberLast } from "./remember.js";
import { ROUTES_SETTINGS } from "./routes/fit.js";
import { forRoutes, roadsIn, routesIn } from "./routes/problem.js";

/** As much as could be read, and what stopped the rest. */
interface Inspection {
  model?: ModelFacts;
  /** As it was chosen, or as the model's file names it. */
  kind?: string | undefined;
  tables?: readonly TableFacts[];
  /** The options, less the roles that rest because their columns are gone. */
  applied?: Reading;
  resting?: readonly string[];
  /** Those that the tables give, whether or not they are weighed. */
  attributes?: readonly string[];
  understanding?: string;
  rows?: number;
  /** How many there are, where the decisions are trips that shortest paths can fit. */
  roads?: number;
  /** The settings that apply, where not all do. */
  offered?: readonly string[] | undefined;
  /** Whether the rows have their own limits, attributes or features. */
  varies?: boolean;
  /** The variables that no column gives. */
  missing?: readonly string[];
  problem?: Problem;
  readonly warnings: string[];
}

/** What the tables hold before their rows are read, and which of the options apply to them. */
const surveyOf = rememberLast(async ({ files, options: { kind: chosen, ...all } }: Inputs) => {
  const given = files.model && (await modelIn(files.model, all.encoding));
  const kind = chosen ?? given?.kind;
  const { twoWay: _twoWay, roadSheet: _roadSheet, ...others } = all;
  const options: Reading = kind === "routes" ? forRoutes(all) : others;
  const ofRoads = kind === "routes" ? await roadsIn(files, { ...options, attributes: undefined }) : undefined;
  const own = await Promise.all(
    (files.decisions ?? []).map((upload) =>
      given && kind === undefined ? columnsUnder(given.model, upload, options) : plainColumns(upload, options, kind),
    ),
  );
  const tables = ofRoads
    ? own.map((table) => ({ ...table, attributes: Object.keys(ofRoads.roads[0]!.attributes) }))
    : own;
  const { applied, resting } = appliedTo(tables, kind === "shares" ? options : { ...options, amounts: undefined });
  const survey = { model: given?.model, kind, tables, applied, resting };
  if (kind !== undefined) return survey;
  // Under a model, the columns are those of the table after its choices have been spread over the options.
  const { choiceColumn } = options;
  return { ...survey, applied: { ...applied, choiceColumn }, resting: resting.filter((name) => name !== choiceColumn) };
});

interface Posed extends TableProblem {
  readonly kind: string | undefined;
  readonly applied: Reading;
  readonly missing: readonly string[];
  readonly warnings: readonly string[];
  /** That of an edited model of roads. */
  readonly attributeTable: Attributes | undefined;
}

interface PosedRoutes extends RoutesProblem, Pick<Posed, "applied" | "missing" | "warnings"> {
  readonly offered: readonly string[];
}

/** The roads and the trips, where the inputs are routes that shortest paths can fit. */
export async function tripsIn(inputs: Inputs): Promise<PosedRoutes | undefined> {
  const { kind, applied } = await surveyOf(inputs);
  const routes = kind === "routes" ? await routesIn(inputs.files, applied) : undefined;
  return (
    routes && { ...routes, applied: { kind: inputs.options.kind, ...applied }, missing: [], offered: ROUTES_SETTINGS }
  );
}

/** The model and the observations, as `qio fit` reads them. */
export const problemIn = rememberLast(async (inputs: Inputs): Promise<Posed> => {
  const { model: given, kind, applied } = await surveyOf(inputs);
  const edited = kind === "routes" ? (await roadsIn(inputs.files, applied))?.edited : undefined;
  const { model = given, attributeTable = {} } = edited ?? {};
  const uploads = inputs.files.decisions!;
  const warnings: string[] = [];
  const options = { ...forReaders(applied), onWarning: (text: string) => warnings.push(text) };
  const sources = await Promise.all(uploads.map(async (one) => ({ source: await bytesOf(one), file: one.name })));
  const { source, file } = sources[0]!;
  const read = async (): Promise<TableProblem> => {
    if (kind !== undefined) {
      if (sources.length > 1) throw new InputError("decisions of this kind must be in one table; join these into one");
      return readProblem(kind, source, { ...options, file, model, otherColumns: labelsUsedIn(applied) });
    }
    const observations = await (sources.length > 1
      ? readObservationFiles(sources, model!, options)
      : readObservations(source, model!, { ...options, file }));
    return { model: model!, observations, settings: {}, understanding: "" };
  };
  const problem = await blaming((place) => uploads.find(({ name }) => name === place.file), read);
  const missing = problem.model.variables
    .map(({ name }) => name)
    .filter((name) => !problem.observations.some(({ values }) => Object.hasOwn(values, name)));
  return {
    ...problem,
    kind,
    missing,
    warnings,
    applied: { kind: inputs.options.kind, ...applied },
    attributeTable: Object.keys(attributeTable).length > 0 ? attributeTable : undefined,
  };
});

export async function inspect(inputs: Inputs): Promise<Inspection> {
  const { files, options } = inputs;
  const found: Inspection = { warnings: [] };
  try {
    if (files.model) {
      const { model, warnings } = await modelIn(files.model, options.encoding);
      found.model = factsOf(model);
      found.warnings.push(...warnings);
    }
    if (!files.decisions) return found;
    const { kind, tables, resting } = await surveyOf(inputs);
    Object.assign(found, {
      kind,
      tables,
      resting,
      attributes: [...new Set(tables.flatMap((table) => table.attributes))],
    });
    if (kind === "routes" && !files.model) found.offered = ROUTES_SETTINGS;
    const routes = await tripsIn(inputs);
    if (routes) {
      const { roads, trips, applied, offered, understanding } = routes;
      Object.assign(found, { applied, offered, understanding, roads: roads.length, rows: trips.length });
      found.tables = [withDetectedRoles(tables[0]!, trips, [])];
      found.warnings.push(...routes.warnings);
      return found;
    }
    if (!files.model && (kind === undefined || kind === "routes")) return found;

    const posed = await problemIn(inputs);
    const { model, observations, applied, missing, understanding } = posed;
    Object.assign(found, { applied, missing, understanding, model: factsOf(model), rows: observations.length });
    found.varies = observations.some(({ limits, attributes, features }) => limits ?? attributes ?? features);
    const amounts = kind === "shares" ? found.model!.variables : [];
    if (kind !== undefined) found.tables = [withDetectedRoles(tables[0]!, observations, amounts)];
    found.warnings.push(...posed.warnings);
  } catch (error) {
    found.problem = await problemOf(error);
  }
  return found;
}

/** The model file's text, or the model that the table's kind implies, as `qio model` prints it. */
export async function modelText(inputs: Inputs): Promise<string | undefined> {
  if (inputs.files.model) return textIn(inputs.files.model, inputs.options.encoding);
  const routes = await tripsIn(inputs);
  if (routes) return writeRoadsModel(routes.roads);
  const { kind, model } = await problemIn(inputs);
  return writeKindModel(kind!, model);
}

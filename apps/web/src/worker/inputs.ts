import type { FitOptions } from "@quantile-io/algorithms";
import { InputError } from "@quantile-io/core";
import { readObservationFiles, readObservations } from "@quantile-io/io";
import { type KindOptions, readProblem, type TableProblem, writeKindModel } from "@quantile-io/problems";
import { forReaders, labelsUsedIn } from "../roles.js";
import { appliedTo, columnsUnder, plainColumns, type TableFacts, withDetectedRoles } from "./columns.js";
import type { Problem, Upload } from "./messages.js";
import { factsOf, type ModelFacts, modelIn, textIn } from "./model.js";
import { blaming, bytesOf, problemOf } from "./problems.js";
import { rememberLast } from "./remember.js";

/** How to read the table. Each is the `qio fit` flag of the same name. */
export interface Reading
  extends Omit<KindOptions, "file" | "onWarning" | "fit" | "model" | "otherColumns">,
    Pick<FitOptions, "personColumn" | "timeColumn" | "weightColumn"> {
  readonly kind?: string | undefined;
}

export interface Files {
  readonly model?: Upload | undefined;
  /** Tables or solution files, which are read as one table. */
  readonly decisions?: readonly Upload[] | undefined;
  readonly attributeTable?: Upload | undefined;
  readonly costLimits?: Upload | undefined;
}

export interface Inputs {
  readonly files: Files;
  readonly options: Reading;
}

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
  /** Whether the rows have their own limits, attributes or features. */
  varies?: boolean;
  /** The variables that no column gives. */
  missing?: readonly string[];
  problem?: Problem;
  readonly warnings: string[];
}

/** What the tables hold before their rows are read, and which of the options apply to them. */
const surveyOf = rememberLast(async ({ files, options: { kind: chosen, ...options } }: Inputs) => {
  const given = files.model && (await modelIn(files.model, options.encoding));
  const kind = chosen ?? given?.kind;
  const tables = await Promise.all(
    (files.decisions ?? []).map((upload) =>
      given && kind === undefined ? columnsUnder(given.model, upload, options) : plainColumns(upload, options, kind),
    ),
  );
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
}

/** The model and the observations, as `qio fit` reads them. */
export const problemIn = rememberLast(async (inputs: Inputs): Promise<Posed> => {
  const { model, kind, applied } = await surveyOf(inputs);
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
  return { ...problem, kind, applied: { kind: inputs.options.kind, ...applied }, missing, warnings };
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
    if (!files.model && kind === undefined) return found;

    const posed = await problemIn(inputs);
    const { model, observations, applied, missing, understanding } = posed;
    Object.assign(found, { applied, missing, understanding, model: factsOf(model), rows: observations.length });
    found.varies = observations.some(({ limits, attributes, features }) => limits ?? attributes ?? features);
    if (kind !== undefined) found.tables = [withDetectedRoles(tables[0]!, kind, posed)];
    found.warnings.push(...posed.warnings);
  } catch (error) {
    found.problem = await problemOf(error);
  }
  return found;
}

/** The model file's text, or the model that the table's kind implies, as `qio model` prints it. */
export async function modelText(inputs: Inputs): Promise<string | undefined> {
  if (inputs.files.model) return textIn(inputs.files.model, inputs.options.encoding);
  const { kind, model } = await problemIn(inputs);
  return writeKindModel(kind!, model);
}

import type { Model } from "@quantile-io/core";
import {
  type Column,
  type FileKind,
  kindOfFile,
  type ObservationOptions,
  readColumns,
  readModel,
  readObservationFiles,
  readObservations,
} from "@quantile-io/io";
import { limitsOf } from "./limits.js";
import type { Problem, Upload } from "./messages.js";
import { blaming, bytesOf, problemOf, reading } from "./problems.js";
import { rememberLast } from "./remember.js";

/** How to read the table. Each is the `qio fit` flag of the same name. */
export type Reading = Omit<ObservationOptions, "file" | "onWarning">;

export interface Files {
  readonly model?: Upload | undefined;
  /** Tables or solution files, which are read as one table. */
  readonly decisions?: readonly Upload[] | undefined;
  readonly attributeTable?: Upload | undefined;
  readonly costLimits?: Upload | undefined;
}

export interface ModelFacts {
  readonly sense: Model["sense"];
  readonly variables: readonly string[];
  readonly integers: number;
  readonly constraints: number;
  /** Each limit in words, by the header that its column would have. */
  readonly limits: ReadonlyMap<string, string>;
}

/** As much as could be read, and what stopped the rest. */
interface Inspection {
  model?: ModelFacts;
  columns?: readonly Column[];
  rows?: number;
  /** The variables that no column gives. */
  missing?: readonly string[];
  problem?: Problem;
  readonly warnings: string[];
}

export const modelIn = rememberLast((upload: Upload, encoding: string | undefined) =>
  reading(upload, async (bytes, file) => {
    const warnings: string[] = [];
    return { model: await readModel(bytes, { file, encoding, onWarning: (text) => warnings.push(text) }), warnings };
  }),
);

export const observationsIn = rememberLast(async (modelFile: Upload, uploads: readonly Upload[], options: Reading) => {
  const { model } = await modelIn(modelFile, options.encoding);
  const warnings: string[] = [];
  const told = { ...options, onWarning: (text: string) => warnings.push(text) };
  const sources = await Promise.all(
    uploads.map(async (upload) => ({ source: await bytesOf(upload), file: upload.name })),
  );
  const { source, file } = sources[0]!;
  const observations = await blaming(
    (place) => uploads.find(({ name }) => name === place.file),
    () =>
      sources.length > 1
        ? readObservationFiles(sources, model, told)
        : readObservations(source, model, { ...told, file }),
  );
  return { observations, warnings };
});

export function kindOf(upload: Upload): Promise<FileKind> {
  return reading(upload, (bytes, file) => kindOfFile(bytes, { file }));
}

export async function inspect({ files, options }: { files: Files; options: Reading }): Promise<Inspection> {
  const found: Inspection = { warnings: [] };
  if (!files.model) return found;
  try {
    const { model, warnings } = await modelIn(files.model, options.encoding);
    found.model = factsOf(model);
    found.warnings.push(...warnings);
    if (!files.decisions) return found;

    found.columns = await reading(files.decisions[0]!, (bytes, file) =>
      readColumns(bytes, model, { ...options, file }),
    );
    const table = await observationsIn(files.model, files.decisions, options);
    found.rows = table.observations.length;
    found.missing = found.model.variables.filter(
      (name) => !table.observations.some(({ values }) => Object.hasOwn(values, name)),
    );
    found.warnings.push(...table.warnings);
  } catch (error) {
    found.problem = await problemOf(error);
  }
  return found;
}

function factsOf(model: Model): ModelFacts {
  return {
    sense: model.sense,
    variables: model.variables.map(({ name }) => name),
    integers: model.variables.filter(({ integer }) => integer).length,
    constraints: model.constraints.length,
    limits: new Map(limitsOf(model).map(({ key, part, relation }) => [`${key}.${part}`, `${key}, ${relation}`])),
  };
}

import type { Model, Observation } from "@quantile-io/core";
import { checkArgument, checkSize, refuseUnknownOptions } from "@quantile-io/core/internal";
import { quoteSome, type Source } from "../file/origin.js";
import { OBSERVATION_OPTIONS } from "../option-names.js";
import { type ObservationOptions, readObservations } from "./read.js";

export interface NamedSource {
  readonly source: Source;
  readonly file: string;
}

/**
 * Reads tables or solution files as one table. Each decision gets its file's name as the label `file`, unless it has
 * such a label. A warning that many files give is told once.
 */
export async function readObservationFiles(
  files: Iterable<NamedSource> | AsyncIterable<NamedSource>,
  model: Model,
  options: Omit<ObservationOptions, "file"> = {},
): Promise<Observation[]> {
  checkArgument("readObservationFiles", "files", files, "a list or other iterable");
  checkArgument("readObservationFiles", "model", model, "a model");
  refuseUnknownOptions("readObservationFiles", options, OBSERVATION_OPTIONS);
  const observations: Observation[] = [];
  const warnings = new Map<string, { readonly message: string; readonly files: Set<string> }>();
  const columnsByFile = new Map<string, ReadonlySet<string>>();
  // The label is added here, so no file needs a column for it.
  const clusterBy = options.clusterBy === "file" ? undefined : options.clusterBy;
  for await (const { source, file } of files) {
    const onWarning = (message: string): void => {
      const kind = message.slice(file.length).replace(/"[^"]*"(?:, | and \d+ more)?|\d+/g, "");
      if (!warnings.has(kind)) warnings.set(kind, { message, files: new Set() });
      warnings.get(kind)!.files.add(file);
    };
    const read = await readObservations(source, model, { ...options, clusterBy, file, onWarning });
    if (Object.keys(observations[0]?.values ?? {}).some((name) => !Object.hasOwn(read[0]!.values, name))) {
      const reason = "this file lacks variables of the first, and is read as decisions of its own";
      onWarning(`${file}: ${reason}; to make one decision of them, join the files in a long table`);
    }
    columnsByFile.set(file, conditionColumns(read));
    for (const observation of read) {
      observations.push({ ...observation, labels: { file, ...observation.labels } });
    }
    checkSize("cells", observations.length * model.variables.length, { file });
  }
  for (const { message, files } of warnings.values()) {
    options.onWarning?.(withOthers(message, files.size - 1));
  }
  for (const warning of unevenColumns(columnsByFile)) options.onWarning?.(warning);
  return observations;
}

/** The headers of the limits and attributes that any of these rows gives. */
function conditionColumns(rows: readonly Observation[]): Set<string> {
  const headers = new Set<string>();
  for (const { limits = {} } of rows) {
    for (const [key, { coefficients = {}, ...sides }] of Object.entries(limits)) {
      for (const side of Object.keys(sides)) headers.add(`${key}.${side}`);
      for (const variable of Object.keys(coefficients)) headers.add(`${key}.coef.${variable}`);
    }
  }
  for (const [attribute, amounts] of Object.entries(rows[0]?.attributes ?? {})) {
    for (const variable of Object.keys(amounts)) headers.add(`${variable}.${attribute}`);
  }
  return headers;
}

/** A warning, if some files lack a column that others have. */
function unevenColumns(columnsByFile: ReadonlyMap<string, ReadonlySet<string>>): string[] {
  const all = [...new Set([...columnsByFile.values()].flatMap((columns) => [...columns]))];
  const [first, ...others] = [...columnsByFile].filter(([, columns]) => columns.size < all.length);
  if (!first) return [];
  const missing = quoteSome(all.filter((header) => !first[1].has(header)));
  const reason = `this file does not give ${missing}, as others do, so its rows have the model's own limit, or none of an attribute`;
  return [withOthers(`${first[0]}: ${reason}`, others.length)];
}

function withOthers(message: string, others: number): string {
  return others === 0 ? message : `${message} (likewise in ${others} more ${others === 1 ? "file" : "files"})`;
}

import type { Model, Observation } from "@quantile-io/core";
import { checkArgument, checkSize, refuseUnknownOptions } from "@quantile-io/core/internal";
import type { Source } from "../file/origin.js";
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
    for (const observation of read) {
      observations.push({ ...observation, labels: { file, ...observation.labels } });
    }
    checkSize("cells", observations.length * model.variables.length, { file });
  }
  for (const { message, files } of warnings.values()) {
    const others = files.size - 1;
    options.onWarning?.(
      others === 0 ? message : `${message} (likewise in ${others} more ${others === 1 ? "file" : "files"})`,
    );
  }
  return observations;
}

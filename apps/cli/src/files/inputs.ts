import {
  type Attributes,
  type Conditions,
  type Constraint,
  type CostTerms,
  clusterFit,
  type Fit,
  type FoundFit,
  InputError,
  isFound,
  type Model,
  type Observation,
} from "@quantile-io/core";
import {
  isRoutesFit,
  type ModelTableOptions,
  type NamedSource,
  type ObservationOptions,
  readAttributeTable,
  readCostLimits,
  readFit,
  readModel,
  readObservationFiles,
  readObservations,
  type TableOptions,
} from "@quantile-io/io";
import { readConditionsFor } from "@quantile-io/problems";
import { changedModelFor } from "@quantile-io/problems/internal";
import type { ModelTableFlags, TableFlags } from "../flags/reading.js";
import type { SavedFitFlags } from "../flags/saved-fit.js";
import { warn } from "../terminal/streams.js";
import { readInput } from "./bytes.js";
import { takeSavedFit } from "./saved-bytes.js";

/** io's options for reading this file under these flags. */
export function tableOptions(file: string, flags: TableFlags): TableOptions {
  const { sheet, delimiter, decimal, encoding, transpose } = flags;
  return { file, sheet, delimiter, decimal, encoding, transpose, onWarning: warn };
}

export async function loadModel(
  path: string,
  { relax, encoding }: { readonly relax?: boolean; readonly encoding?: string },
): Promise<Model> {
  const { bytes, file } = await readInput(path, { roles: ["model"] });
  return readModel(bytes, { file, relax, encoding, onWarning: warn });
}

function modelTableOptions(file: string, flags: ModelTableFlags): ModelTableOptions {
  const { nameColumn, valueColumn, missingRows, choiceColumn, choiceOptions, rename, labels } = flags;
  return {
    ...tableOptions(file, flags),
    nameColumn,
    valueColumn,
    missingRows,
    choiceColumn,
    choiceOptions,
    rename,
    labels,
  };
}

export type ObservationFlags = ModelTableFlags &
  Pick<ObservationOptions, "tauColumn" | "weightColumn" | "attributes" | "features" | "clusterBy">;

/** io's options for reading this table of decisions under these flags. */
export function observationOptions(file: string, flags: ObservationFlags): ObservationOptions {
  const { tauColumn, weightColumn, attributes, features, clusterBy } = flags;
  return { ...modelTableOptions(file, flags), tauColumn, weightColumn, attributes, features, clusterBy };
}

export async function loadObservations(
  paths: readonly string[],
  model: Model,
  flags: ObservationFlags,
): Promise<Observation[]> {
  const options = observationOptions(paths[0]!, flags);
  if (paths.length > 1) return readObservationFiles(readEach(paths), model, options);
  const { bytes, file } = await readInput(paths[0]!, { roles: ["observations"] });
  return readObservations(bytes, model, { ...options, file });
}

async function* readEach(paths: readonly string[]): AsyncGenerator<NamedSource> {
  const seen = new Set<string>();
  for (const path of paths) {
    if (seen.has(path)) throw new InputError("this file is named twice; leave one out", { file: path });
    seen.add(path);
    const { bytes, file } = await readInput(path);
    yield { source: bytes, file };
  }
}

export async function loadConditions(
  path: string,
  model: Model,
  fit: FoundFit,
  flags: ModelTableFlags,
): Promise<Conditions[]> {
  const { bytes, file } = await readInput(path, { roles: ["observations"] });
  return readConditionsFor(fit, bytes, { ...modelTableOptions(file, flags), model });
}

/** The flags that describe the decisions table's layout do not hold for this one, which has its own sheet. */
export async function loadAttributeTable(
  path: string,
  model: Model,
  flags: TableFlags & { readonly attributeSheet?: string },
): Promise<Attributes> {
  const { bytes, file } = await readInput(path);
  const { encoding, decimal, attributeSheet: sheet } = flags;
  const reworded = (message: string): string => message.replaceAll("`sheet`", "`attributeSheet`");
  const options = { file, encoding, decimal, sheet, onWarning: (message: string) => warn(reworded(message)) };
  return readAttributeTable(bytes, model, options).catch((error) => {
    throw error instanceof InputError ? new InputError(reworded(error.reason), error.place) : error;
  });
}

export async function loadCostLimits(
  path: string,
  model: Model,
  terms: Partial<CostTerms>,
  { encoding }: TableFlags,
): Promise<Constraint[]> {
  const { bytes, file } = await readInput(path, { roles: ["costLimits"] });
  return readCostLimits(bytes, model, { file, encoding, terms, onWarning: warn });
}

interface SavedFit<F extends Fit> {
  readonly fit: F;
  readonly file: string;
  /** The model that the flags name, unless it went to complete a group's fit. */
  readonly otherModel?: Model;
}

async function readSavedFit(path: string, flags: SavedFitFlags, changedModel = false): Promise<SavedFit<Fit>> {
  const { bytes, file } = await takeSavedFit(path);
  if (await isRoutesFit(bytes, { file })) {
    const reason =
      "this command reads a model's limits, and a fit of routes has only shortest paths; use predict, score, costs or report";
    throw new InputError(reason, { file });
  }
  const model = flags.model === undefined ? undefined : await loadModel(flags.model, flags);
  const fit = await readFit(bytes, { file, group: flags.group, model, changedModel, onWarning: warn });
  return { fit: withCluster(fit, flags, file), file, otherModel: fit.model === model ? undefined : model };
}

function withCluster(fit: Fit, { cluster }: SavedFitFlags, file: string): Fit {
  if (cluster === undefined) return fit;
  if (!("clusters" in fit && fit.clusters))
    throw new InputError("this fit has no clusters; leave `cluster` out", { file });
  const count = fit.clusters.length;
  if (cluster > count) throw new InputError(`\`cluster\` is ${cluster}, but this fit has ${count}`, { file });
  return clusterFit(fit, cluster - 1);
}

function withOwnModel<F extends Fit>({ fit, file, otherModel }: SavedFit<F>): F {
  if (otherModel) throw new InputError("this fit holds its own model; leave `model` out", { file });
  return fit;
}

/** A saved fit, whether or not it found a face. */
export async function loadFit(path: string, flags: SavedFitFlags): Promise<Fit> {
  return withOwnModel(await readSavedFit(path, flags));
}

/** A saved fit that has a cost. */
export async function loadFoundFit(path: string, flags: SavedFitFlags): Promise<FoundFit> {
  return withOwnModel(withCost(await readSavedFit(path, flags)));
}

/** A saved fit that has a cost, and any other model to use it on. */
export async function loadFitAndModel(path: string, flags: SavedFitFlags): Promise<SavedFit<FoundFit>> {
  const saved = withCost(await readSavedFit(path, flags, true));
  return { ...saved, otherModel: saved.otherModel && changedModelFor(saved.fit, saved.otherModel) };
}

function withCost({ fit, file, otherModel }: SavedFit<Fit>): SavedFit<FoundFit> {
  if (isFound(fit)) return { fit, file, otherModel };
  const reason = `this fit is ${fit.status}, so it has no cost; fit again with a larger \`tau\` or a smaller \`theta\``;
  throw new InputError(reason, { file });
}

import { analyseModel, prepare } from "@quantile-io/algorithms/internal";
import {
  type Fit,
  type FoundFit,
  InputError,
  type Model,
  type NoFit,
  type Observation,
  type Variable,
} from "@quantile-io/core";
import { checkArgument, checkModel, checkObservations, entry, suggest } from "@quantile-io/core/internal";
import { type Executor, inlineExecutor, type Solver } from "@quantile-io/solver";
import { ExecutorError } from "./executor-error.js";
import type { FitInput, FitSettings } from "./fit-job.js";
import { inOrder } from "./in-order.js";
import { performJob } from "./perform.js";

export interface GroupOptions extends FitSettings {
  /** Analyses the model, and without an executor does the fits too. */
  readonly solver: Solver;
  /** The label that says which group a row belongs to. */
  readonly groupBy: string;
  readonly executor?: Executor;
  /** Groups to leave out, such as those that an earlier run has done. */
  readonly skip?: ReadonlySet<string>;
  /** Aborting ends the fits that are running with their best so far, and starts no more. */
  readonly signal?: AbortSignal;
}

/** One group's fit without the model, or why it has none. It narrows on `status`. */
export type GroupResult = { readonly group: string } & (
  | Omit<FoundFit, "model">
  | Omit<NoFit, "model">
  | { readonly status: "error"; readonly error: Error }
);

/** Fits each group of rows by itself, and yields the results in the order of the groups' first rows. */
export async function* fitGroups(
  model: Model,
  observations: readonly Observation[],
  options: GroupOptions,
): AsyncGenerator<GroupResult, void> {
  checkArgument("fitGroups", "model", model, "a model");
  checkArgument("fitGroups", "observations", observations, "a list");
  checkArgument("fitGroups", "options", options, "an object");
  const { solver, groupBy, skip, signal, executor: given, ...settings } = options;
  const executor = given ?? inlineExecutor((job, signal) => performJob(job, { solver, signal }));
  checkModel(model);
  checkObservations(model, observations);
  const groups = [...splitGroups(observations, groupBy)].filter(([group]) => !skip?.has(group));
  if (groups.length === 0) return;
  // A column that the table lacks would otherwise fail each group in turn.
  if (settings.clusterBy !== undefined) splitGroups(observations, settings.clusterBy, "clusterBy");
  const analysis = await analyseModel(model, { solver });
  // Whether the model can do without a column is a question about the whole table, so it is settled once.
  const lacks = ({ name }: Variable): boolean => !observations.some(({ values }) => Object.hasOwn(values, name));
  if (model.variables.some(lacks)) await prepare(model, observations, { ...settings, solver, analysis });

  async function fitGroup([group, rows]: [string, Observation[]], stop: AbortSignal): Promise<GroupResult | undefined> {
    const input: FitInput = { model, observations: rows, options: { ...settings, analysis } };
    try {
      const { model: _, ...fit } = (await executor.run({ kind: "fit", input }, { signal: stop })) as Fit;
      return { group, ...fit };
    } catch (error) {
      if (stop.aborted) return undefined;
      if (concernsEveryGroup(error, rows)) throw error;
      return { group, status: "error", error: error instanceof Error ? error : new Error(String(error)) };
    }
  }
  for await (const result of inOrder(groups, fitGroup, { width: () => executor.concurrency, signal })) {
    if (result) yield result;
  }
}

/** The rows of each group, in the order of the groups' first rows. `option` is how the caller named the label. */
export function splitGroups(
  observations: readonly Observation[],
  groupBy: string,
  option = "groupBy",
): Map<string, Observation[]> {
  checkArgument("splitGroups", "observations", observations, "a list");
  const input = "observations";
  if (!observations.some(({ labels }) => entry(labels, groupBy) !== undefined)) {
    const known = Object.keys(observations[0]?.labels ?? {});
    const remedy = suggest(groupBy, known) || "; name a column that is neither a variable nor a limit";
    throw new InputError(`\`${option}\` names "${groupBy}", which is no label column${remedy}`, { input });
  }
  const groups = new Map<string, Observation[]>();
  for (const observation of observations) {
    const group = entry(observation.labels, groupBy);
    if (!group) {
      const reason = `column "${groupBy}" is empty; fill it in or remove the row`;
      throw new InputError(reason, { input, line: observation.line });
    }
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group)!.push(observation);
  }
  return groups;
}

/** A fault in the executor, the options or the model's own limits would only repeat itself. */
function concernsEveryGroup(error: unknown, rows: readonly Observation[]): boolean {
  if (!(error instanceof InputError)) return error instanceof ExecutorError;
  const { input } = error.place;
  return input === undefined || (input !== "observations" && rows.every(({ limits }) => limits === undefined));
}

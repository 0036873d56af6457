import { type Batch, InputError, type LearnerState, type Model } from "@quantile-io/core";
import { Clock, checkObservations, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { checksumOf, type LearnOptions, openState } from "./state.js";

/**
 * Learns a cone of costs from batches of decisions, one batch at a time: the paper's Algorithm 4. The state is plain
 * JSON and is never changed in place. Passing it to a later call gives the same result as one call for all batches.
 */
export async function learn(
  model: Model,
  batches: Iterable<Batch> | AsyncIterable<Batch>,
  options: LearnOptions,
): Promise<LearnerState> {
  warnOfUnknownOptions("learn", options, [
    "solver",
    "state",
    "theta",
    "tau",
    "norm",
    "scale",
    "costLimits",
    "nonnegative",
    "unobserved",
    "timeLimit",
    "signal",
    "onBatch",
    "onWarning",
  ]);
  let state = openState(model, options);
  if (!(Symbol.iterator in Object(batches) || Symbol.asyncIterator in Object(batches))) throw notBatches();
  const { signal, onBatch } = options;
  const { advance } = await import("./advance.js");
  const seen = new Map(state.learned.map(({ name, checksum }) => [name, checksum]));
  const pace = new Clock();

  for await (const batch of batches) {
    await pace.breathe();
    if (signal?.aborted) break;
    checkBatch(model, batch);
    const { name, observations } = batch;
    const title = name === undefined ? `Batch ${state.batches + 1}` : `Batch "${name}"`;
    const onWarning = (message: string): void => options.onWarning?.(`${title}: ${message}`);
    const checksum = checksumOf(batch);
    if (name !== undefined && seen.has(name)) {
      if (seen.get(name) !== checksum) {
        onWarning("Its decisions differ from those learned under this name. It is skipped; rename it if it is new.");
      }
      continue;
    }

    const next = await advance(state, observations, { ...options, onWarning });
    if (signal?.aborted) break;
    state = name === undefined ? next : { ...next, learned: [...next.learned, { name, checksum }] };
    if (name !== undefined) seen.set(name, checksum);
    await onBatch?.(state, batch);
  }
  return state;
}

export function checkBatch(model: Model, batch: Batch): void {
  if (!Array.isArray(batch?.observations) || !["string", "undefined"].includes(typeof batch.name)) throw notBatches();
  if (batch.observations.length > 0) checkObservations(model, batch.observations);
  if (new Set(batch.observations.map(({ weight = 1 }) => weight)).size > 1)
    throw new InputError("the online learner cannot weigh rows; leave out their weights, or use a fit");
}

export const notBatches = (): InputError =>
  new InputError('give a list of batches, each as { name: "monday", observations: [...] }', { input: "observations" });

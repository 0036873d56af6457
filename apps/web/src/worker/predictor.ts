import { type Prediction, type PredictRows, preparePredictions } from "@quantile-io/algorithms";
import type { Conditions } from "@quantile-io/core";
import { solverOf } from "./backends.js";
import type { Context } from "./messages.js";
import { rememberLast } from "./remember.js";
import { foundFitIn, type Saved } from "./saved.js";

export type Optimum = Extract<Prediction, { status: "optimal" }>;

/** By the number of samples. Drawing them may take seconds, and a slider must not wait for that at each move. */
const preparedFor = rememberLast((_: Saved) => new Map<number, PredictRows>());

async function prepared(saved: Saved, samples: number, signal: AbortSignal): Promise<PredictRows> {
  const kept = preparedFor(saved);
  const [fit, solver] = [await foundFitIn(saved.file), await solverOf(saved.solver)];
  const predictRows = kept.get(samples) ?? (await preparePredictions(fit, { solver, samples, signal }));
  if (!signal.aborted) kept.set(samples, predictRows);
  return predictRows;
}

/** Tells the page of each whole percent that is done. */
export async function predictRows(
  saved: Saved,
  conditions: readonly Conditions[],
  samples: number,
  { signal, onProgress }: Context,
): Promise<Prediction[]> {
  let percentDone = 0;
  const tell = (done: number): void => {
    if (Math.floor(100 * done) === percentDone) return;
    percentDone = Math.floor(100 * done);
    onProgress({ done: percentDone / 100 });
  };
  return (await prepared(saved, samples, signal))(conditions, { signal, onProgress: tell });
}

import {
  type Prediction,
  type PredictRows,
  preparePredictions,
  type UnfamiliarCondition,
  unfamiliarConditions,
} from "@quantile-io/algorithms";
import { applyLimits, type Conditions, type FoundFit } from "@quantile-io/core";
import { describeConflict } from "@quantile-io/geometry";
import { readConditions, writePredictions } from "@quantile-io/io";
import { solverOf } from "./backends.js";
import { foundFitIn, type Saved } from "./fits.js";
import type { Context, Upload } from "./messages.js";
import { blaming, reading } from "./problems.js";
import { varyingQuantities } from "./quantities.js";
import { rememberLast } from "./remember.js";
import { conditionsOf, type Scenario } from "./scenario.js";

export interface PredictedCase {
  readonly conditions: Conditions;
  /** Its value of each quantity that varies. */
  readonly amounts: readonly (number | null)[];
  readonly prediction: Prediction;
  /** Where the limits allow nothing, those that clash, in words. */
  readonly conflict: string | undefined;
  readonly unfamiliar: readonly UnfamiliarCondition[];
}

export interface Predictions {
  readonly variables: readonly string[];
  /** The names of the quantities that differ between the cases. */
  readonly varying: readonly string[];
  /** The first few. The CSV has all. */
  readonly cases: readonly PredictedCase[];
  readonly total: number;
  /** What `qio predict` prints. */
  readonly csv: Blob;
}

interface Asked {
  readonly saved: Saved;
  readonly samples: number;
}

const MOST_SHOWN = 25;

/** By the number of samples. Drawing them may take seconds, and a slider must not wait for that at each move. */
const preparedFor = rememberLast((_: Saved) => new Map<number, PredictRows>());

async function prepared(fit: FoundFit, { saved, samples }: Asked, signal: AbortSignal): Promise<PredictRows> {
  const kept = preparedFor(saved);
  const predictRows =
    kept.get(samples) ?? (await preparePredictions(fit, { solver: await solverOf(saved.solver), samples, signal }));
  if (!signal.aborted) kept.set(samples, predictRows);
  return predictRows;
}

async function predictAll(
  fit: FoundFit,
  conditions: readonly Conditions[],
  asked: Asked,
  { signal, onProgress }: Context,
): Promise<Predictions> {
  const { model, clusterBy } = fit;
  const predictRows = await prepared(fit, asked, signal);
  let percentDone = 0;
  const tell = (done: number): void => {
    if (Math.floor(100 * done) === percentDone) return;
    percentDone = Math.floor(100 * done);
    onProgress({ done: percentDone / 100 });
  };
  const predictions = await predictRows(conditions, { signal, onProgress: tell });
  const varying = varyingQuantities(model, conditions);
  const unfamiliar = unfamiliarConditions(fit, conditions.slice(0, MOST_SHOWN));
  const cases = predictions.slice(0, MOST_SHOWN).map((prediction, k) => ({
    conditions: conditions[k]!,
    amounts: varying.map(({ read }) => read(conditions[k]!) ?? null),
    prediction,
    unfamiliar: unfamiliar[k]!,
    conflict:
      prediction.status === "infeasible"
        ? describeConflict(applyLimits(model, conditions[k]!.limits), prediction.conflict)
        : undefined,
  }));
  const chunks = writePredictions({ model, conditions, predictions, clusterBy, withSpread: asked.samples > 0 });
  return {
    variables: model.variables.map(({ name }) => name),
    varying: varying.map(({ quantity }) => quantity.label),
    cases,
    total: predictions.length,
    csv: new Blob([...chunks], { type: "text/csv" }),
  };
}

export async function predictOne(input: Asked & { scenario: Scenario }, context: Context): Promise<Predictions> {
  const { saved, scenario } = input;
  return predictAll(await foundFitIn(saved.file), [await conditionsOf(saved, scenario)], input, context);
}

export async function predictTable(
  input: Asked & { table: Upload },
  context: Context,
): Promise<Predictions & { readonly warnings: readonly string[] }> {
  const fit = await foundFitIn(input.saved.file);
  const warnings: string[] = [];
  const conditions = await reading(input.table, (bytes, file) =>
    readConditions(bytes, fit.model, { file, fit, onWarning: (text) => warnings.push(text) }),
  );
  const predictions = await blaming(
    () => input.table,
    () => predictAll(fit, conditions, input, context),
  );
  return { ...predictions, warnings };
}

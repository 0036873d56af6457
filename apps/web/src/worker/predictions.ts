import { type Prediction, type UnfamiliarCondition, unfamiliarConditions } from "@quantile-io/algorithms";
import { applyLimits, type Conditions, type FoundFit } from "@quantile-io/core";
import { listed } from "@quantile-io/core/internal";
import { describeConflict } from "@quantile-io/geometry";
import { writePredictions } from "@quantile-io/io";
import { numeral } from "@quantile-io/report";
import type { Context } from "./messages.js";
import { predictRows } from "./predictor.js";
import { foundFitIn, type Saved } from "./saved.js";
import { conditionsOf, type Scenario } from "./scenario.js";

export interface Predictions {
  readonly predictions: readonly Prediction[];
  /** For each prediction, why there is no decision, or why the decision is in doubt. */
  readonly cautions: readonly (string | undefined)[];
  /** What `qio predict` prints. */
  readonly csv: Blob;
}

const limitText = (limit: number | null): string => (limit === null ? "no limit" : numeral(limit));

function farInWords({ name, value, lowestSeen, highestSeen }: UnfamiliarCondition): string {
  const seen = [...new Set([lowestSeen, highestSeen].map(limitText))].join(" to ");
  return `${name} at ${limitText(value)} (it saw ${seen})`;
}

function cautionOf(
  { model }: FoundFit,
  row: Conditions,
  prediction: Prediction,
  far: readonly UnfamiliarCondition[],
): string | undefined {
  if (prediction.status === "infeasible") {
    const conflict = describeConflict(applyLimits(model, row.limits), prediction.conflict);
    return `No decision is possible. These cannot all hold: ${conflict}.`;
  }
  if (prediction.status === "unbounded") return "There is no best decision: under these limits, more is always better.";
  if (prediction.status === "stopped") return "The prediction was stopped.";
  return far.length === 0 ? undefined : `Far outside what the fit saw: ${listed(far.map(farInWords), 2)}.`;
}

/** The flags of `qio predict` for the further columns that this fit can fill. */
export function columnFlagsOf({ curved, logitScale }: FoundFit): { intervals?: true; chances?: true } {
  return curved ? { intervals: true } : logitScale === undefined ? {} : { chances: true };
}

export async function predictAll(
  saved: Saved,
  conditions: readonly Conditions[],
  samples: number,
  context: Context,
): Promise<Predictions> {
  const fit = await foundFitIn(saved.file);
  const { model, clusterBy } = fit;
  const predictions = await predictRows(saved, conditions, samples, context);
  const far = unfamiliarConditions(fit, conditions);
  const { intervals: withIntervals, chances: withChances } = columnFlagsOf(fit);
  const extras = { outside: far, withSpread: samples > 0, withIntervals, withChances };
  const chunks = writePredictions({ model, conditions, predictions, clusterBy, ...extras });
  return {
    predictions,
    cautions: predictions.map((prediction, k) => cautionOf(fit, conditions[k]!, prediction, far[k]!)),
    csv: new Blob([...chunks], { type: "text/csv" }),
  };
}

export async function predictOne(
  { saved, scenario, samples }: { saved: Saved; scenario: Scenario; samples: number },
  context: Context,
): Promise<Predictions & { readonly variables: readonly string[] }> {
  const { model } = await foundFitIn(saved.file);
  const predicted = await predictAll(saved, [await conditionsOf(saved, scenario)], samples, context);
  return { ...predicted, variables: model.variables.map(({ name }) => name) };
}

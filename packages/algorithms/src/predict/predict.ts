import { applyLimits, type Conditions, type FoundFit, InputError, type Model } from "@quantile-io/core";
import { checkModel, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { checkConeSource } from "@quantile-io/geometry/internal";
import { checkSolver } from "@quantile-io/solver/internal";
import { checkTermValues } from "../problem/terms.js";
import { checkNewAmounts, type Pricing, pricingOf } from "./carry-over.js";
import { choicePredictor } from "./choices.js";
import { ClusterCosts, isBare } from "./cluster-costs.js";
import { eachRow } from "./each-row.js";
import { withLearnedLimits } from "./learned-limits.js";
import { predictRow } from "./linear.js";
import type { Predictable, PredictOptions, PredictRows } from "./options.js";
import type { Prediction } from "./prediction.js";
import { Predictor } from "./predictor.js";

const OPTIONS = ["solver", "model", "attributeTable", "samples", "seed", "relax", "signal"] as const;

/** The decision that a fit's cost makes under new conditions, or under the model's own limits in the average row. */
export async function predict(
  fit: Predictable,
  options: PredictOptions & Omit<Conditions, "line">,
): Promise<Prediction> {
  warnOfUnknownOptions("predict", options, [...OPTIONS, "limits", "attributes", "features", "labels"]);
  const { solver, model, attributeTable, samples, seed, relax, signal, limits, attributes, features, labels } = {
    ...options,
  };
  const rest = { solver, model, attributeTable, samples, seed, relax, signal };
  const [prediction] = await predictEach(fit, [{ limits, attributes, features, labels }], rest);
  return prediction!;
}

/** One prediction for each set of conditions, in order. A row without an optimum is marked, and the rest go on. */
export async function predictEach(
  fit: Predictable,
  conditions: readonly Conditions[],
  options: PredictOptions,
): Promise<Prediction[]> {
  warnOfUnknownOptions("predictEach", options, OPTIONS);
  const model = checkedModel(fit, options);
  const pricing = pricingOf(fit, model, options.attributeTable);
  checkConditions(pricing, model, conditions);
  return (await prepare(fit, model, pricing, options))(conditions, { signal: options.signal });
}

/** Draws the samples once, for conditions that arrive one after another. An aborted `signal` leaves it fewer samples. */
export async function preparePredictions(fit: Predictable, options: PredictOptions): Promise<PredictRows> {
  warnOfUnknownOptions("preparePredictions", options, OPTIONS);
  const model = checkedModel(fit, options);
  const pricing = pricingOf(fit, model, options.attributeTable);
  const predictRows = await prepare(fit, model, pricing, options);
  return async (conditions, rowOptions) => {
    checkConditions(pricing, model, conditions);
    return predictRows(conditions, rowOptions);
  };
}

async function prepare(
  fit: Predictable,
  model: Model,
  pricing: Pricing,
  options: PredictOptions,
): Promise<PredictRows> {
  if (fit.curved) return (await import("./curved/predictions.js")).curvedPredictions(fit, model, pricing, options);
  const { solver, samples = 0, seed = 0 } = options;
  const clusters = await ClusterCosts.of(fit, model, pricing, { solver, samples, seed, signal: options.signal });
  const relax = options.relax === true || !(options.model || fit.integer);
  if (fit.entropy) {
    const { planPredictions } = await import("./plans/predictions.js");
    return planPredictions(fit as FoundFit, model, clusters, { ...options, relax });
  }
  const listed = choicePredictor(model, clusters, samples > 0);
  return eachRow((clock) => {
    const predictor = new Predictor(model, { solver, relax, signal: clock.signal });
    return {
      async predict(row) {
        const choice = listed?.(row);
        if (choice && clusters.list[0]!.samples.length === 0) return choice;
        const solved = await predictRow(predictor, clusters, row, clock);
        return solved.status === "optimal" ? { ...solved, ...choice } : solved;
      },
      dispose: () => predictor.dispose(),
    };
  });
}

function checkedModel(fit: Predictable, options: PredictOptions): Model {
  checkConeSource(fit);
  checkSolver(options?.solver);
  if (!options.model) return fit.model;
  checkModel(options.model);
  return withLearnedLimits({ ...options.model, sense: fit.model.sense }, fit.learnedLimits);
}

export function checkConditionList(conditions: readonly Conditions[]): void {
  if (!Array.isArray(conditions) || conditions.some((row) => typeof row !== "object" || row === null)) {
    throw new InputError("give the conditions as a list, such as [{ limits }]");
  }
}

function checkConditions(pricing: Pricing, model: Model, conditions: readonly Conditions[]): void {
  checkConditionList(conditions);
  for (const { limits, line } of conditions)
    applyLimits(model, limits, line === undefined ? {} : { input: "observations", line });
  checkNewAmounts(pricing, conditions);
  const { terms } = pricing;
  if (terms && !(conditions.length === 1 && isBare(conditions[0]!))) checkTermValues(pricing.model, terms, conditions);
}

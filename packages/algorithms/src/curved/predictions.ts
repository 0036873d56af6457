import { type Conditions, InputError, type Model } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import { refuseIntegers } from "@quantile-io/geometry/internal";
import type { Pricing } from "../predict/carry-over.js";
import type { Predictable, PredictOptions, PredictRows } from "../predict/predict.js";
import type { Prediction } from "../predict/prediction.js";
import { CostMap } from "../problem/cost-map.js";
import { CurvedPredictor } from "./predictor.js";

/** `preparePredictions` for a fit that has a curved cost. */
export function curvedPredictions(
  fit: Predictable,
  model: Model,
  pricing: Pricing,
  options: PredictOptions,
): PredictRows {
  if (pricing.added.length > 0) {
    const reason = `the fit has no curvature for the variable "${pricing.added[0]}". Remove it, or fit again with \`shape: linear\``;
    throw new InputError(reason, { input: "model" });
  }
  const wasInteger = new Set(fit.model.variables.filter(({ integer }) => integer).map(({ name }) => name));
  refuseIntegers({ ...model, variables: model.variables.filter(({ name }) => !wasInteger.has(name)) }, options.relax);
  const map = new CostMap(fit.model, pricing.terms);
  const { solver, samples = 0 } = options;
  const setting = { model, fitted: fit.model, map, learnedLimits: fit.learnedLimits, solver, withSpread: samples > 0 };
  const completed = (row: Conditions): Conditions =>
    map.varies && !row.attributes && !row.features ? { ...row, ...map.average(fit.observations ?? []) } : row;

  return async (conditions, { signal, onProgress } = {}) => {
    const predictor = new CurvedPredictor(fit.curved!, setting, conditions);
    const clock = new Clock(Infinity, signal);
    const predictions: Prediction[] = [];
    try {
      for (const row of conditions) {
        await clock.breathe();
        predictions.push(clock.stopped ? { status: "stopped" } : await predictor.predict(completed(row), clock));
        onProgress?.(predictions.length / conditions.length);
      }
    } finally {
      predictor.dispose();
    }
    return predictions;
  };
}

import { listed } from "../../words.js";
import type { PredictedCase } from "../../worker/predictions.js";

export type Optimum = Extract<PredictedCase["prediction"], { status: "optimal" }>;

/** How many other costs are drawn to see how sure a prediction is. */
export const SAMPLES = 50;

export function whyNoDecision({ prediction, conflict }: PredictedCase): string {
  if (prediction.status === "infeasible") return `No decision is possible. These cannot all hold: ${conflict}.`;
  return prediction.status === "unbounded"
    ? "There is no best decision: under these limits, more is always better."
    : "The prediction was stopped.";
}

export function whyUnfamiliar({ unfamiliar }: PredictedCase): string | undefined {
  if (unfamiliar.length === 0) return undefined;
  const names = listed(unfamiliar.map(({ name }) => name));
  return `Far outside what the fit saw: ${names}. The data says little about what people do there.`;
}

import type { ByName } from "@quantile-io/core";
import { numeral } from "@quantile-io/report";
import { listed } from "../../words.js";
import type { PredictedCase } from "../../worker/predictions.js";

export type Optimum = Extract<PredictedCase["prediction"], { status: "optimal" }>;

/** How many other objectives are drawn to see how sure a prediction is. */
export const SAMPLES = 50;

/** What a decision uses. An amount is left out where it is 1 and the decision is mostly of that kind: a choice. */
export function inBrief(decision: ByName): string {
  const used = Object.entries(decision).filter(([, value]) => value !== 0);
  const isChoice = 2 * used.filter(([, value]) => value === 1).length > used.length;
  const parts = used.map(([name, value]) => (isChoice && value === 1 ? name : `${numeral(value, 3)} ${name}`));
  return listed(parts, 7) || "nothing";
}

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

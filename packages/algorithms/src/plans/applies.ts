// When a fit tries the entropy candidate. This much is decided without loading the smooth learner.

import type { Limits } from "@quantile-io/core";
import { median, sumOf } from "@quantile-io/core/internal";
import type { Run } from "../problem/run.js";

/** With fewer variables, or fewer ones in a typical row, the learner can list the plans that matter. */
const LEAST = { variables: 10, ones: 2, rows: 12 };
/** A few odd rows do not stop a table from being one of plans. */
export const MOSTLY = 0.9;
/** Under a fixed cost, plans that recur this often are few enough for the learner, so not even a pilot is run. */
const OFTEN_RECURRING = 0.15;

/** Whether the rows are plans of many 0s and 1s, under options that the entropy candidate can honour. */
export function arePlans({ model, observations, settings, isLearned }: Run): boolean {
  if (!isLearned || settings.costLimits.length > 0 || settings.curves?.length) return false;
  if (model.variables.length < LEAST.variables || observations.length < LEAST.rows) return false;
  if (!model.variables.every(({ lower }) => lower !== null && lower >= 0)) return false;
  const plans = observations.flatMap(({ values, limits }) => {
    const ones = Object.keys(values).filter((name) => values[name]);
    return ones.every((name) => values[name] === 1) ? { ones, limits } : [];
  });
  if (plans.length < MOSTLY * observations.length) return false;
  if (median(Float64Array.from(plans, ({ ones }) => ones.length)) < LEAST.ones) return false;
  return costVaries(settings) || recurringShare(plans) < OFTEN_RECURRING;
}

export const costVaries = ({ terms }: Run["settings"]): boolean =>
  terms !== undefined && terms.attributes.length + terms.features.length > 0;

/** The share of the distinct rows whose plan was also made under other limits. */
function recurringShare(plans: readonly { ones: string[]; limits: Limits | undefined }[]): number {
  const limitsOf = new Map<string, Set<string>>();
  for (const { ones, limits } of plans) {
    const key = JSON.stringify(ones.sort());
    limitsOf.set(key, (limitsOf.get(key) ?? new Set<string>()).add(JSON.stringify(limits ?? {})));
  }
  const sizes = Array.from(limitsOf.values(), ({ size }) => size);
  return sumOf(sizes.filter((size) => size > 1)) / sumOf(sizes);
}

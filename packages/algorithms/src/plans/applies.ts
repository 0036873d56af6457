// When a fit tries the entropy candidate. This much is decided without loading the smooth learner.
import { median } from "@quantile-io/core/internal";
import type { Run } from "../problem/run.js";

/** With fewer variables, or fewer ones in a typical row, the learner can list the plans that matter. */
const LEAST = { variables: 10, ones: 2, rows: 12 };
/** A few odd rows do not stop a table from being one of plans. */
export const MOSTLY = 0.9;

/** Whether the rows are plans of many 0s and 1s, under options that the entropy candidate can honour. */
export function arePlans({ model, observations, settings, isLearned }: Run): boolean {
  if (!isLearned || settings.costLimits.length > 0 || settings.curves?.length) return false;
  if (model.variables.length < LEAST.variables || observations.length < LEAST.rows) return false;
  if (!model.variables.every(({ lower }) => lower !== null && lower >= 0)) return false;
  const ones: number[] = [];
  for (const { values } of observations) {
    const others = Object.values(values).filter(Boolean);
    if (others.every((value) => value === 1)) ones.push(others.length);
  }
  return ones.length >= MOSTLY * observations.length && median(Float64Array.from(ones)) >= LEAST.ones;
}

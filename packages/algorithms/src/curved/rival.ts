import { type ByName, type Fit, isFound } from "@quantile-io/core";
import { predictEach } from "../predict/predict.js";
import type { Run } from "../problem/run.js";

/** A linear fit's decisions in the rows that a trial held out. Without forecasts of its own it has the benefit of having seen them. */
export async function rivalForecasts(
  run: Run,
  linear: Fit,
  asked: readonly number[],
  heldOut: Run["heldOut"],
): Promise<{ row: number; decision: ByName | null }[]> {
  const rows = new Set(asked);
  const forecasts = heldOut?.forecasts.filter(({ row }) => rows.has(row)) ?? [];
  if (forecasts.length >= rows.size / 4) return forecasts;
  const conditions = [...rows].map((k) => run.observations[k]!);
  const predictions = isFound(linear)
    ? await predictEach(linear, conditions, { solver: run.settings.solver, signal: run.clock.signal })
    : [];
  return [...rows].flatMap((row, at) => {
    const prediction = predictions[at];
    return prediction?.status === "stopped"
      ? []
      : { row, decision: prediction?.status === "optimal" ? prediction.decision : null };
  });
}

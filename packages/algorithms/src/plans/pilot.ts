// A small, quick fit that tells whether the rows look like exact optima of one cost. It solves no program.
import { seededRandom, shuffle } from "@quantile-io/core/internal";
import { TooLarge } from "@quantile-io/smooth/internal";
import { PlanTable } from "../problem/plan-table.js";
import type { Run } from "../problem/run.js";
import { EntropyEstimator } from "./estimator.js";

/** It takes so many recorded values, and at least so many rows. */
const SAMPLE = { values: 12_000, rows: 40 };
/** Every such row is held out. */
const HELD_OUT = 4;
const RIDGE = 0.3;
/** Of the time that is left. */
const SHARE = 0.2;

/** For some held-out rows, the share of their ones that are among as many of the likeliest variables. */
export async function pilotOverlaps({ model, observations, settings, design, clock }: Run): Promise<number[]> {
  const wanted = Math.max(SAMPLE.rows, Math.floor(SAMPLE.values / model.variables.length));
  const distinct = new Map(Array.from(design.blocks, (block, k) => [design.people ? k : block, k]));
  const sample = shuffle([...distinct.values()], seededRandom(settings.seed, 27)).slice(0, wanted);
  const rows = sample.map((k) => observations[k]!);
  const ones = new Float64Array(rows.length).fill(1);
  try {
    const plans = new PlanTable(model, rows, settings.terms, ones);
    const heldOut = [...rows.keys()].filter((k) => k % HELD_OUT === 0 && plans.loss.has(k));
    const fold = { counts: ones.map((_, k) => Number(k % HELD_OUT > 0)), heldOut };
    const forecasts = await new EntropyEstimator(plans, RIDGE).forecast(fold, clock.share(SHARE));
    return forecasts.map((chances, at) => overlapOf(plans.table.rows[heldOut[at]!]!.values, chances));
  } catch (error) {
    if (error instanceof TooLarge) return [];
    throw error;
  }
}

function overlapOf(record: Float64Array, chances: Float64Array): number {
  const observed = [...record.keys()].filter((j) => !Number.isNaN(record[j]));
  const ones = observed.filter((j) => record[j] === 1).length;
  const likeliest = observed.sort((a, b) => chances[b]! - chances[a]!).slice(0, ones);
  return ones === 0 ? 1 : likeliest.filter((j) => record[j] === 1).length / ones;
}

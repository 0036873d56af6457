// One cost from fixed pools, by each of the losses. Nothing here asks the backend.

import type { Loss } from "@quantile-io/core";
import { type Clock, inner } from "@quantile-io/core/internal";
import { minimise, type Objective } from "./lbfgs.js";
import { type Focus, likelihoodLoss, likelihoodsOf, marginLoss, totalLoss } from "./losses.js";
import { matchesOf, type Table } from "./table.js";
import { tuning } from "./tuning.js";
import { coordinatesOf, dimensionOf, penalised, type WeightSpace, weightsAt, withinLimits } from "./weight-space.js";

export interface Criterion {
  readonly loss: Loss;
  /** For the logit and margin losses. */
  readonly ridge: number;
  /** The likelihood of an outlier, beside that of a row that is explained for certain. */
  readonly floor: number;
}

export const QUANTILE: Criterion = { loss: "quantile", ridge: 0, floor: tuning.outlierLikelihood };

/** All that an estimate depends on, as plain data. */
export interface Task extends Criterion {
  readonly table: Table;
  readonly space: WeightSpace;
  /** How much each group counts. 0 holds it out. */
  readonly counts: Float64Array;
}

export interface EstimateOptions {
  readonly clock: Clock;
  /** Weights to go on from. Without them the estimate starts from zero. */
  readonly start?: Float64Array | undefined;
  /** The other clusters' part of each group's likelihood, for a floor. */
  readonly others?: ((floor: number) => Float64Array) | undefined;
  /** From 0 to 1: how far along the path from blurred to sharp a start is taken up. */
  readonly sharpness?: number;
}

/** Each row's likelihood: by chances under the logit loss, and otherwise by its cheapest alternative. */
export function rowLikelihoods({ table, loss }: Task, weights: Float64Array): Float64Array {
  return loss === "logit" ? likelihoodsOf(table, weights) : matchesOf(table, weights);
}

export async function estimate(task: Task, options: EstimateOptions): Promise<Float64Array> {
  if (task.loss === "quantile") return sharpen(task, options);
  const { table, space, counts, ridge, floor } = task;
  const { clock, start, others } = options;
  const loss =
    task.loss === "margin"
      ? marginLoss(table, { counts })
      : likelihoodLoss(table, { counts, others: others?.(floor) }, floor);
  const from = start ? coordinatesOf(space, start) : new Float64Array(dimensionOf(space));
  await clock.breathe();
  return finished(space, descend(penalised(space, loss, ridge), from, clock, others ? 0.2 : 5));
}

/** The quantile loss: it begins as a logit model, and ends as a count of the rows explained. Gives the best stage's weights. */
async function sharpen(task: Task, { clock, start, others, sharpness = 0.4 }: EstimateOptions): Promise<Float64Array> {
  const { table, space, counts } = task;
  const { ridge, floor } = tuning;
  const stages = Math.round(2 * Math.log10(ridge.first / ridge.last));
  const judged: Focus = { counts, others: others?.(tuning.outlierLikelihood) };
  // Beside a high floor, another cluster's claim to a row would count for nothing.
  const highest = others ? 3 * tuning.outlierLikelihood : floor.last;
  const first = start ? Math.round(sharpness * stages) : 0;
  let u = start ? coordinatesOf(space, start) : new Float64Array(dimensionOf(space));
  let best: { weights: Float64Array; loss: number; stage: number } | undefined;
  for (let stage = first; stage <= stages && !(best && clock.stopped); stage++) {
    const penalty = ridge.first * (ridge.last / ridge.first) ** (stage / stages);
    const level = Math.min(highest, floor.first * (floor.last / floor.first) ** (stage / stages));
    // At a minimum the ridge's term is of the order of 1, so each stage can start at about its final length.
    const stretch = stage > first ? 1.4 : Math.sqrt(2 / penalty / inner(u, u));
    if (Number.isFinite(stretch)) u = u.map((value) => value * stretch);
    const loss = likelihoodLoss(table, { counts, others: others?.(level) }, level);
    u = descend(penalised(space, loss, penalty), u, clock, 1);
    const weights = finished(space, u);
    const reached = totalLoss(table, judged, matchesOf(table, weights), tuning.outlierLikelihood);
    // An earlier stage keeps wider margins, so a later one must be better by a good part of a row.
    if (!best || reached < best.loss - 0.3) best = { weights, loss: reached, stage };
    else if (stage >= best.stage + 4 && stage >= 0.6 * stages) break;
    await clock.breathe();
  }
  return best!.weights;
}

function descend(objective: Objective, start: Float64Array, clock: Clock, effort: number): Float64Array {
  return minimise(objective, start, {
    steps: effort * tuning.steps,
    tolerance: 3e-3 / effort ** 3,
    isStopped: () => clock.stopped !== undefined,
  });
}

/** Symmetric data gives weights with exact ties, and a nudge breaks them. */
function finished(space: WeightSpace, u: Float64Array): Float64Array {
  const nudge = 1e-5 * (Math.sqrt(inner(u, u) / u.length) || 1);
  return withinLimits(
    space.limits,
    weightsAt(
      space,
      u.map((value, a) => value + nudge * Math.sin((a + 1) ** 2)),
    ),
  );
}

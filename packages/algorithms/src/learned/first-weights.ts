// Weights that need no learning: a sum of the normals of the limits near the rows.
import { addScaled, Clock, denseOf, sparseOf } from "@quantile-io/core/internal";
import { distanceBetween } from "@quantile-io/geometry/internal";
import { tuning } from "@quantile-io/learner/internal";
import type { Example } from "../forward/dataset.js";
import { costOfNearLimits } from "../forward/rounding.js";
import { type ModelTask, optimaOf } from "../forward/task.js";

/** Rows whose near limits are added up, and rows that are solved to compare two costs. */
const ROWS = { added: 50, judging: 2 };

/** Any weights within the cost limits, or else those that favour the limits near one row. */
export function anyWeights(task: ModelTask): Float64Array | undefined {
  const { limits, groups } = task;
  const weights = limits.isLimited ? limits.inside : favouring(task, groups[0]!.slice(0, 1), 1);
  return weights.some((value) => value !== 0) ? weights : undefined;
}

/**
 * The weights that favour the rows' near limits, where their optima are clearly nearer to the rows than those of the given
 * weights. On a wide model, learning that is cut short has seen too few alternatives to place most of the weights.
 */
export async function betterFirstWeights(task: ModelTask, weights: Float64Array): Promise<Float64Array | undefined> {
  const { dataset, limits, groups } = task;
  if (weights.length <= tuning.weights.mostWhitened || limits.isLimited || dataset.isInteger) return undefined;
  const examples = groups.flat();
  const judges = examples.slice(-ROWS.judging);
  const distanceOf = async (candidate: Float64Array): Promise<number> => {
    return (await optimaOf(task, judges, candidate, new Clock())).reduce(
      (sum, { x }, k) => sum + (x ? distanceBetween(denseOf(judges[k]!.record, x.length), x, "1") : Infinity),
      0,
    );
  };
  const first = favouring(task, examples.slice(0, ROWS.added), tuning.noise.first);
  // They have no notion of an outlier, so a narrow win does not count.
  return 2 * (await distanceOf(first)) < (await distanceOf(weights)) ? first : undefined;
}

/** `noise` is a share of each variable's size. It varies a little among them, which breaks ties. */
function favouring({ dataset, costs }: ModelTask, examples: readonly Example[], noise: number): Float64Array {
  const errors = dataset.sizes.map((size, j) => noise * size * (1 + Math.sin(j) / 4));
  const weights = new Float64Array(costs.map.names.length);
  for (const { at, record, terms } of examples) {
    const point = denseOf(record, errors.length).map((value) => value || 0);
    addScaled(weights, costs.gradient(terms, sparseOf(costOfNearLimits(at, point, errors))), 1);
  }
  // Each variable's own cost is then the sum of those that its near limits give it.
  return costs.map.isPlain ? weights.map((value, j) => value / dataset.units[j]! ** 2) : weights;
}

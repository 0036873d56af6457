// Weights that need no learning: a sum of the normals of the limits near the rows.
import { addDense, addScaled, Clock } from "@quantile-io/core/internal";
import { normalAlong } from "@quantile-io/geometry/internal";
import type { Example } from "./dataset.js";
import { optimaOf, totalDistance } from "./nearness.js";
import { pullOfNearLimits } from "./rounding.js";
import type { Setup } from "./setup.js";
import { tuning } from "./tuning.js";

/** Rows whose pulls are added up, and rows that are solved to compare two costs. */
const ROWS = { pulling: 50, judging: 2 };

/** Any weights within the limits, or else those of one row's pull. */
export function anyWeights(setup: Setup): Float64Array | undefined {
  const { limits, groups } = setup;
  const weights = limits.isLimited ? limits.inside : pulledBy(setup, groups[0]!.slice(0, 1), 1);
  return weights.some((value) => value !== 0) ? weights : undefined;
}

/**
 * The rows' joint pull, where its optima are clearly nearer to them than those of the given weights. On a wide model,
 * learning that is cut short has seen too few alternatives to place most of the weights.
 */
export async function betterPull(setup: Setup, weights: Float64Array): Promise<Float64Array | undefined> {
  const { dataset, limits, groups } = setup;
  if (weights.length <= tuning.mostWhitened || limits.isLimited || dataset.isInteger) return undefined;
  const examples = groups.flat();
  const judges = examples.slice(-ROWS.judging);
  const distanceOf = async (candidate: Float64Array): Promise<number> =>
    totalDistance(judges, await optimaOf(setup, judges, candidate, new Clock()));
  const pull = pulledBy(setup, examples.slice(0, ROWS.pulling), tuning.firstNoise);
  // The pull has no notion of an outlier, so a narrow win does not count.
  return 2 * (await distanceOf(pull)) < (await distanceOf(weights)) ? pull : undefined;
}

/** `noise` is a share of each variable's size. It varies a little among them, which breaks ties. */
function pulledBy({ dataset }: Setup, examples: readonly Example[], noise: number): Float64Array {
  const errors = dataset.sizes.map((size, j) => noise * size * (1 + Math.sin(j) / 4));
  const ones = errors.map(() => 1);
  const weights = new Float64Array(dataset.map.names.length);
  for (const { instance, values, terms } of examples) {
    const point = values.map((value) => value || 0);
    const pull = pullOfNearLimits(instance, point, errors);
    if (dataset.map.isPlain) {
      const factors = dataset.cost(terms, ones);
      addDense(
        weights,
        pull.map((value, j) => value / factors[j]!),
        1,
      );
    } else addScaled(weights, dataset.gradient(terms, normalAlong(pull)), 1);
  }
  return weights;
}

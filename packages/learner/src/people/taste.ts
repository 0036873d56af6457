import { cholesky } from "../linear/cholesky.js";
import { toChances } from "../logit/likelihood.js";
import { normalDraws } from "./draws.js";

/** What is known of one person: a normal distribution of how their varying weights differ from everyone's mean. */
export interface Taste {
  readonly offset: Float64Array;
  readonly covariance: Float64Array;
}

const FORECAST_DRAWS = 256;

/**
 * Gives one row's chances, averaged over a person's possible weights. It takes the alternatives' costs under the mean
 * weights, and their amounts of the varying weights side by side.
 */
export type ChancesUnder = (costs: Float64Array, amounts: Float64Array) => Float64Array;

const drawsByDimension = new Map<number, Float64Array[]>();

export function chancesUnder({ offset, covariance }: Taste): ChancesUnder {
  const size = offset.length;
  if (!drawsByDimension.has(size)) drawsByDimension.set(size, normalDraws(FORECAST_DRAWS, size, 0));
  const factor = cholesky(covariance);
  const offsets = new Float64Array(FORECAST_DRAWS * size);
  for (const [r, draw] of drawsByDimension.get(size)!.entries()) {
    offsets.set(offset, r * size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) offsets[r * size + i]! += factor[i * size + j]! * draw[j]!;
  }
  return (costs, amounts) => {
    const [mean, own] = [new Float64Array(costs.length), new Float64Array(costs.length)];
    for (let r = 0; r < FORECAST_DRAWS; r++) {
      for (let a = 0; a < own.length; a++) {
        let cost = costs[a]!;
        for (let i = 0; i < size; i++) cost += amounts[a * size + i]! * offsets[r * size + i]!;
        own[a] = cost;
      }
      toChances(own, 0, own.length);
      for (let a = 0; a < own.length; a++) mean[a]! += own[a]! / FORECAST_DRAWS;
    }
    return mean;
  };
}

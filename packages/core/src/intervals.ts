// Confidence intervals for the ratios of weights that have standard errors.
import type { LearnedCost } from "./learned.js";
import { type ByName, entry } from "./model.js";

export type Ends = readonly [lowest: number, highest: number];

/** A weight, or a weight less another. */
export interface Quantity {
  readonly name: string;
  readonly from?: string | undefined;
}

export function amountOf(weights: ByName, { name, from }: Quantity): number {
  return entry(weights, name)! - (from === undefined ? 0 : entry(weights, from)!);
}

/** The standard errors on either side of a 95% confidence interval. */
const Z = 1.96;

/** NaN where the fit does not hold it. */
function covarianceOf({ standardErrors, covariance }: LearnedCost, one: string, other: string): number {
  return one === other
    ? (entry(standardErrors, one) ?? Number.NaN) ** 2
    : (entry(entry(covariance, one), other) ?? Number.NaN);
}

function covarianceWith(fit: LearnedCost, { name, from }: Quantity, other: string): number {
  return covarianceOf(fit, name, other) - (from === undefined ? 0 : covarianceOf(fit, from, other));
}

/** NaN where the fit does not hold what it takes. */
export function varianceOf(fit: LearnedCost, quantity: Quantity): number {
  const { name, from } = quantity;
  return covarianceWith(fit, quantity, name) - (from === undefined ? 0 : covarianceWith(fit, quantity, from));
}

/**
 * Fieller's interval for a quantity over the size of a weight: the ratios r at which `quantity - r × |per|` is within Z
 * standard errors of 0. It has no ends where `per` itself may be 0.
 */
function ratioInterval(fit: LearnedCost, weights: ByName, quantity: Quantity, per: string): Ends {
  const [top, bottom] = [amountOf(weights, quantity), entry(weights, per)!];
  const [ofTop, ofBottom] = [varianceOf(fit, quantity), varianceOf(fit, { name: per })];
  const a = bottom ** 2 - Z ** 2 * ofBottom;
  if (quantity.name === per && quantity.from === undefined) return a > 0 ? [Math.sign(top), Math.sign(top)] : [-1, 1];
  if (!(a > 0 && ofTop >= 0)) return [-Infinity, Infinity];

  const shared = covarianceWith(fit, quantity, per);
  // Without a covariance, the interval holds for either extreme of it.
  const most = Math.sqrt(ofTop * ofBottom);
  const ends = (Number.isNaN(shared) ? [-most, most] : [shared]).flatMap((together) => {
    const b = Math.sign(bottom) * (top * bottom - Z ** 2 * together);
    const root = Math.sqrt(Math.max(0, b ** 2 - a * (top ** 2 - Z ** 2 * ofTop)));
    return [(b - root) / a, (b + root) / a];
  });
  return [Math.min(...ends), Math.max(...ends)];
}

/** In standard errors. A weight that the rows measure moves far less as a ridge is let go. */
const RUNS_AWAY = 0.5;

/** How far a quantity moves as the ridge is let go, or 0 where the rows hold it. */
export function runawayOf(fit: LearnedCost, quantity: Quantity): number {
  const move = fit.runaway ? amountOf(fit.runaway, quantity) : 0;
  return Math.abs(move) > RUNS_AWAY * Math.sqrt(varianceOf(fit, quantity)) ? move : 0;
}

/** Fieller's interval, stretched to wherever the ratio tends while the likelihood keeps rising. */
export function confidenceInterval(fit: LearnedCost, weights: ByName, quantity: Quantity, per: string): Ends {
  const [low, high] = ratioInterval(fit, weights, quantity, per);
  const [top, bottom] = [runawayOf(fit, quantity), runawayOf(fit, { name: per })];
  if (top === 0 && bottom === 0) return [low, high];
  const limit = amountOf(fit.runaway!, quantity) / Math.abs(bottom);
  return [Math.min(low, limit), Math.max(high, limit)];
}

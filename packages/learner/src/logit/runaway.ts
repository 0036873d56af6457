// Where the likelihood rises without end in some direction, its curvature at the fit says little of the other side.
import { inner } from "@quantile-io/core/internal";
import { addSquare, transformed } from "../linear/cholesky.js";
import { type ChoiceSets, costsAt } from "./choice-sets.js";
import { lossOf } from "./likelihood.js";
import type { LogitFit } from "./logit.js";

/** A 95% interval reaches so many standard errors, and there the log-likelihood has fallen by half its square. */
const REACH = 1.96;
const HALVINGS = 30;

/** The covariance, changed along `runaway` so that an interval ends on the near side where the likelihood says it does. */
export function withNearEnd(
  covariance: Float64Array,
  sets: ChoiceSets,
  counts: Float64Array,
  { weights, information }: LogitFit,
  runaway: Float64Array,
): Float64Array {
  const lossAt = (step: number): number => {
    const moved = weights.map((weight, j) => weight + step * runaway[j]!);
    return lossOf(sets, counts, costsAt(sets, moved));
  };
  return endingAt(covariance, information, runaway, lossAt);
}

/** The same for any likelihood. `lossAt` gives its negative log at so many times `runaway` from the fit. */
export function endingAt(
  covariance: Float64Array,
  information: Float64Array,
  runaway: Float64Array,
  lossAt: (step: number) => number,
): Float64Array {
  const most = lossAt(1) + REACH ** 2 / 2;
  let [near, far] = [0, 1];
  if (!(lossAt(0) < most)) return covariance;
  for (let doublings = 0; doublings < HALVINGS && lossAt(-far) < most; doublings++) far *= 2;
  for (let halvings = 0; halvings < HALVINGS; halvings++) {
    const middle = (near + far) / 2;
    if (lossAt(-middle) < most) near = middle;
    else far = middle;
  }
  // How many times `runaway` a change of the weights holds, in the metric of the information.
  const along = runaway.map((_, i) => inner(runaway, information.subarray(i * runaway.length)));
  const variance = transformed(covariance, along)[0]! / inner(along, runaway) ** 2;
  const changed = covariance.slice();
  addSquare(changed, runaway, (far / REACH) ** 2 - variance);
  return changed;
}

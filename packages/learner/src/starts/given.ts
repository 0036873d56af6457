import type { Clock } from "@quantile-io/core/internal";
import { alone, type Mixture } from "../clusters/mixture.js";
import type { Workspace } from "../fitting/workspace.js";
import { quantileLoss } from "../losses/quantile.js";
import { Noise } from "../noise/noise.js";
import { sizesOf } from "../task.js";
import { tuning } from "../tuning.js";
import { allowed } from "../weights/limits.js";

/** Lets the pools meet a caller's weights. The noise is estimated afresh, since their optima may lie nearer than the rounded rows. */
export async function startFrom<Case>(
  workspace: Workspace<Case>,
  weights: Float64Array,
  clock: Clock,
): Promise<Mixture> {
  const start = alone(allowed(workspace.limits, weights));
  await workspace.check(quantileLoss, start, clock);
  const guess = Noise.uniform(sizesOf(workspace.pools.task.forward), tuning.noise.first, 0);
  await workspace.changing((pools) => pools.updateNoise(guess, 2 * tuning.noise.steps));
  return start;
}

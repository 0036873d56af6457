// Weights for the rows of one fold. They start afresh, on the pools that the fit to all rows has grown.
import type { Clock } from "@quantile-io/core/internal";
import { alone, type Mixture, refit } from "../clusters/mixture.js";
import type { Loss } from "../losses/loss.js";
import { tuning } from "../tuning.js";
import { polished } from "./centre.js";
import type { Workspace } from "./workspace.js";

/** A cluster's estimate on a fold takes this many sweeps at most, since it starts from the fit to all rows. */
const SWEEPS = 4;
/** Thin pools are held against the solver at most so many times, until it finds a cheaper decision for under this share of the rows. */
const CHECKS = { most: 3, misses: 0.25 };

/** One cost starts as it did for all rows. Clusters start at a high temperature, so that they keep their places and forget the rest. */
export async function fitFold<Case>(
  workspace: Workspace<Case>,
  loss: Loss,
  whole: Mixture,
  counts: Float64Array,
  clock: Clock,
): Promise<Mixture> {
  const options = { afresh: whole.weights.length === 1, sweeps: Math.min(loss.sweeps, SWEEPS), resume: 0 };
  if (!loss.isCount) return refit(loss, workspace.sample(counts), whole, clock, options);
  const start = options.afresh ? await workspace.setting.startFor?.(counts, clock) : undefined;
  if (start) return alone(start);

  const estimate = async (own: Workspace<Case>): Promise<Mixture> => {
    const found = await refit(loss, own.sample(counts), whole, clock, options);
    // Weights that fit a fold's own rows worse than those of all rows do are a local minimum, and would understate the fit.
    const totalOf = (mixture: Mixture): number => own.account(loss, mixture, counts).total;
    return totalOf(found) > totalOf(whole) + tuning.rounds.gain ? polished(own, found, counts, clock) : found;
  };
  let found = await estimate(workspace);
  if (!workspace.pools.lacksNeighbours) return found;
  // Without neighbours, the pools know little of any weights but those that they have met.
  const own = workspace.copy({ counts });
  for (let check = 0; check < CHECKS.most && !clock.stopped; check++) {
    if ((await own.check(loss, found, clock, tuning.rounds.rows.least)).misses < CHECKS.misses) break;
    found = await estimate(own);
  }
  return found;
}

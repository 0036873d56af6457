import { Clock } from "@quantile-io/core/internal";
import type { Dataset } from "../forward/dataset.js";
import type { ModelTask } from "../forward/task.js";
import type { Run } from "../problem/run.js";
import { VERDICT_SHARE } from "../verdict/assess.js";

/** Verification is given at most this share of the time limit. */
const MOST_VERIFYING = 0.7;

/** The part of a clock that is left once enough is set aside to verify every row and give a verdict. */
export function learningClock({ problem }: Run, { dataset, backend }: ModelTask, whole: Clock): Clock {
  const solves = dataset.map.varies ? problem.regions.length : new Set(problem.regions).size;
  const verifying = dataset.isInteger
    ? backend.secondsFor(solves, "integer")
    : 2 * backend.secondsFor(solves, "linear");
  const end = (1 - 2 * VERDICT_SHARE) * whole.limit - Math.min(verifying, MOST_VERIFYING * whole.limit);
  return whole.share(end === Infinity ? 1 : Math.max(0, end - whole.seconds) / whole.remaining || 0);
}

/** Linear programs end soon, and are all solved. An integer program may never end, so it gets a little past the limit. */
export function verifyingClock({ clock }: Run, { isInteger }: Dataset): Clock {
  return isInteger ? new Clock(clock.signal?.aborted ? 1 : clock.remaining + 0.05 * clock.limit + 0.5) : new Clock();
}

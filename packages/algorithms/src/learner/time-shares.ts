import { Clock } from "@quantile-io/core/internal";
import type { Run } from "../problem/run.js";
import { VERDICT_SHARE } from "../verdict/assess.js";
import type { Dataset } from "./dataset.js";
import type { Setup } from "./setup.js";

/** Runs a step with a share of the time that is left. A step may share out its own time in turn. */
export type Sharing = <T>(share: number, step: (clock: Clock) => Promise<T>) => Promise<T>;

/** Shares out the time that is left once enough is set aside to verify every row and give a verdict. */
export function sharing(run: Run, { dataset, backend }: Setup): Sharing {
  const { clock, problem } = run;
  const solves = dataset.map.varies ? problem.regions.length : new Set(problem.regions).size;
  const verifying = (): number =>
    dataset.isInteger ? backend.secondsFor(solves, "integer") : 2 * backend.secondsFor(solves, "linear");
  let end = Infinity;
  return async (share, step) => {
    const outer = end;
    const left =
      Math.min(outer, (1 - 2 * VERDICT_SHARE) * clock.limit - Math.min(verifying(), 0.7 * clock.limit)) - clock.seconds;
    const own = clock.share(left === Infinity ? 1 : (share * Math.max(0, left)) / clock.remaining || 0);
    end = own.limit;
    try {
      return await step(own);
    } finally {
      if (own.stopped) run.cutShort = true;
      end = outer;
    }
  };
}

/** Linear programs end soon, and are all solved. An integer program may never end, so it gets a little past the limit. */
export function verifyingClock({ clock }: Run, { isInteger }: Dataset): Clock {
  return isInteger ? new Clock(clock.signal?.aborted ? 1 : clock.remaining + 0.05 * clock.limit + 0.5) : new Clock();
}

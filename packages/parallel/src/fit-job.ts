import type { FitOptions } from "@quantile-io/algorithms";
import type { FitJobInput } from "@quantile-io/algorithms/internal";
import type { Fit, Progress } from "@quantile-io/core";
import { isFound } from "@quantile-io/core";

/** The options of `fit` that are plain data. */
export type FitSettings = Omit<FitOptions, "solver" | "executor" | "signal" | "onProgress">;

/** The input of a job of kind "fit". It gives a `Fit`, or with `measure` a `MeasuredFit`. */
export interface FitInput extends FitJobInput {
  readonly measure?: boolean;
}

/** Times count from the start of the fit where it ran, so they leave out any wait for a worker. */
export interface MeasuredFit {
  readonly fit: Fit;
  readonly seconds: number;
  /** Until the last gain in the criterion or in tau; `null` where no face was found. */
  readonly secondsToBest: number | null;
  /** Until the bounds met; `null` where they never did. */
  readonly secondsToProof: number | null;
  /** The last event, which holds the run's totals. */
  readonly progress: Progress | null;
}

/** Runs a fit that reports its progress to the given listener, and times it. */
export async function measure(run: (onProgress: (progress: Progress) => void) => Promise<Fit>): Promise<MeasuredFit> {
  const began = performance.now();
  let last: Progress | null = null;
  let improved: number | undefined;
  let closed: number | undefined;
  const fit = await run((progress) => {
    const { best, upperBound = Infinity, tau, tauLowerBound = 0, seconds } = progress;
    if (best > 0 && (best !== last?.best || tau !== last.tau)) [improved, closed] = [seconds, undefined];
    const tauSettled = tau === undefined || tauLowerBound >= tau;
    if (progress.phase === "verify" || (best >= upperBound && tauSettled)) closed ??= seconds;
    last = progress;
  });
  const seconds = (performance.now() - began) / 1000;
  const proved = fit.status === "optimal" || fit.status === "infeasible";
  const secondsToProof = proved ? (closed ?? seconds) : null;
  const secondsToBest = isFound(fit) ? (improved ?? secondsToProof ?? seconds) : null;
  return { fit, seconds, secondsToBest, secondsToProof, progress: last };
}

import { type FoundFit, SolverError, type StopReason } from "@quantile-io/core";
import {
  Clock,
  checkSeed,
  checkTimeLimit,
  largestCluster,
  seededRandom,
  warnOfUnknownOptions,
} from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import { Extents } from "./extents.js";
import { forward } from "./forward.js";
import { forwardBound } from "./forward-bound.js";
import { sampleForward } from "./forward-samples.js";
import { inverseBound } from "./inverse-bound.js";
import { type QuickStabilityOptions, quickStability, withoutFaces } from "./quick.js";
import { type Measured, noteOf, type Stability, UNFINISHED } from "./result.js";
import { shiftExperiment } from "./shift-experiment.js";
import { Subject } from "./subject.js";

export interface StabilityOptions extends QuickStabilityOptions {
  readonly solver: Solver;
  /** Adds the paper's two random experiments: costs drawn from the cone, and shifts of the data. */
  readonly estimate?: boolean | undefined;
  /** Default 0. */
  readonly seed?: number | undefined;
  /** In seconds, shared among the measures. Each then gives what it has proved. Default 10. */
  readonly timeLimit?: number | undefined;
  /** Aborting ends the work as the time limit does. */
  readonly signal?: AbortSignal | undefined;
}

/** Measures how far a fit can be trusted. */
export async function stability(fit: FoundFit, options: StabilityOptions): Promise<Stability> {
  warnOfUnknownOptions("stability", options, ["solver", "tau", "estimate", "seed", "timeLimit", "signal"]);
  return measureWith(forwardBound, fit, options);
}

/** The same with `forwardBound` left unfinished, for callers that do not show it. It is often the dearest measure. */
export function stabilityWithoutDiameters(fit: FoundFit, options: StabilityOptions): Promise<Stability> {
  return measureWith(undefined, fit, options);
}

async function measureWith(
  diameters: typeof forwardBound | undefined,
  whole: FoundFit,
  options: StabilityOptions,
): Promise<Stability> {
  checkSolver(options?.solver);
  const { solver, estimate, seed = 0, timeLimit = 10, signal } = options;
  checkTimeLimit(timeLimit);
  checkSeed(seed);
  const { tau, margin, ...quick } = quickStability(whole, { tau: options.tau });
  const fit = largestCluster(whole);
  const meaningless = withoutFaces(fit);

  const clock = new Clock(timeLimit, signal);
  const subject = clock.stopped || meaningless ? undefined : await Subject.of(fit, tau, solver, clock);
  const extents = new Extents(solver);
  let stopped: StopReason | undefined;
  const run = async <T extends Measured>(
    share: number,
    measure: (subject: Subject, clock: Clock) => Promise<T>,
  ): Promise<Measured & Partial<T>> => {
    let result: Measured;
    try {
      result = subject ? await measure(subject, clock.share(share)) : (meaningless ?? UNFINISHED);
    } catch (error) {
      if (!(error instanceof SolverError)) throw error;
      stopped = "solver-failure";
      result = { value: null, label: "unfinished", explanation: `The solver failed on this: ${error.message}.` };
    }
    if (result.cutShort) stopped ??= clock.stopped ?? "time-limit";
    return result as Measured & Partial<T>;
  };

  try {
    const reach =
      quick.forward === null
        ? await run(0.5, (subject, clock) => forward(subject, extents, clock))
        : { value: quick.forward, ...quick.notes.forward };
    const bound = await run(estimate ? 0.5 : diameters ? 0.8 : 1, (subject, clock) =>
      inverseBound(subject, margin, clock),
    );
    const shifts = estimate
      ? await run(0.5, (subject, clock) => shiftExperiment(subject, seededRandom(seed), clock))
      : undefined;
    const sampled = estimate ? await run(0.6, (subject, clock) => sampleForward(subject, seed, clock)) : undefined;
    const loose = diameters ? await run(1, (subject, clock) => diameters(subject, extents, clock)) : UNFINISHED;
    return {
      tau,
      forward: reach.value,
      forwardBound: loose.value,
      inverseBound: bound.value,
      margin,
      ...(shifts && { inverseEstimate: shifts.value }),
      ...(sampled && { forwardEstimate: sampled.value, forwardSamples: sampled.samples ?? [] }),
      notes: {
        ...quick.notes,
        forward: noteOf(reach),
        forwardBound: noteOf(loose),
        inverseBound: noteOf(bound),
        ...(shifts && { inverseEstimate: noteOf(shifts) }),
        ...(sampled && { forwardEstimate: noteOf(sampled) }),
      },
      ...(stopped && { stopped }),
    };
  } finally {
    extents.dispose();
    subject?.oracle.dispose();
  }
}

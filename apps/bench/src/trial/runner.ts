import { ExecutorError, type FitInput, type MeasuredFit } from "@quantile-io/parallel";
import type { QueueExecutor } from "@quantile-io/parallel/queue";
import { openSolver } from "../backends.js";
import { loadCase } from "../cases.js";
import { runIsolated } from "./isolate.js";
import { recheckTrial } from "./judge.js";
import { effortOf } from "./timeline.js";
import { answerOf, failureOf, fitSettings, type Measurement, type Trial } from "./trial.js";

/** Where trials run. */
export interface Runner {
  readonly place: "process" | "queue";
  /** How many trials to keep under way. */
  readonly jobs: number;
  run(trial: Trial): Promise<Measurement>;
  close?(): Promise<void>;
}

export function processRunner(jobs: number, grace: number): Runner {
  return { place: "process", jobs, run: (trial) => runIsolated(trial, trial.timeLimit + grace) };
}

interface QueueOptions {
  readonly solvers: readonly string[];
  readonly grace: number;
  readonly onWarning: (message: string) => void;
}

/** Workers time each fit and send no trace. Answers are rechecked here. */
export async function queueRunner(url: string, { solvers, grace, onWarning }: QueueOptions): Promise<Runner> {
  const { queueExecutor } = await import("@quantile-io/parallel/queue");
  const executors = new Map<string, QueueExecutor>();
  const close = async (): Promise<void> => {
    for (const executor of executors.values()) await executor.close();
  };
  try {
    for (const solver of solvers) {
      const { name } = await openSolver(solver);
      executors.set(solver, await queueExecutor({ url, solver: name, onWarning }));
    }
  } catch (error) {
    await close();
    throw error;
  }
  return {
    place: "queue",
    // The next trials may all be for one solver.
    get jobs() {
      return Math.min(...[...executors.values()].map(({ concurrency }) => concurrency));
    },
    run: (trial) => runQueued(trial, executors.get(trial.solver)!, 2 * (trial.timeLimit + grace)),
    close,
  };
}

/** The worker counts the `timeout`, so no wait for a worker is part of it. */
async function runQueued(trial: Trial, executor: QueueExecutor, timeout: number): Promise<Measurement> {
  try {
    const instance = await loadCase(trial.case.source);
    const { model, observations } = instance;
    const input: FitInput = { model, observations, options: fitSettings(trial), measure: true };
    const { fit, progress, ...times } = (await executor.run({ kind: "fit", input }, { timeout })) as MeasuredFit;
    const recheck = await recheckTrial(trial, instance, fit);
    return { ...answerOf(fit), ...times, ...effortOf(progress), trace: [], recheck };
  } catch (error) {
    // This says nothing of the trial, so it must not be saved as its result.
    if (error instanceof ExecutorError) throw error;
    const failure = failureOf(error);
    return { ...failure, status: (error as Error).name === "TimeoutError" ? "hung" : failure.status, trace: [] };
  }
}

import { InputError, type Model, type Observation } from "@quantile-io/core";
import type { Job, Solver } from "@quantile-io/solver";
import type { StudyJob } from "./curved/study.js";
import { runWorker, type WorkerInput } from "./exact/search/worker.js";
import { fit } from "./fit.js";
import type { ForwardJob } from "./forward/forward-job.js";
import type { RowsJob } from "./paper/fixed-weights.js";
import type { InternalFitOptions } from "./problem/options.js";

export interface FitJobInput {
  readonly model: Model;
  readonly observations: readonly Observation[];
  readonly options: Omit<
    InternalFitOptions,
    "solver" | "executor" | "signal" | "onProgress" | "roundWork" | "workBeforeThreads"
  >;
}

/** Does one job for an executor, wherever that runs it. */
export async function runJob({ kind, input }: Job, solver: Solver, signal?: AbortSignal): Promise<unknown> {
  if (kind === "search") return runWorker(input as WorkerInput, solver, signal);
  if (kind === "paper") return (await import("./paper/fixed-weights.js")).runRowsJob(input as RowsJob, solver, signal);
  if (kind === "learner")
    return (await import("./forward/forward-job.js")).runForwardJob(input as ForwardJob, solver, signal);
  if (kind === "curved") return (await import("./curved/study.js")).runStudyJob(input as StudyJob, solver, signal);
  if (kind !== "fit") throw new InputError(`there is no kind of job called "${kind}"`);
  const { model, observations, options } = input as FitJobInput;
  return fit(model, observations, { ...options, solver, signal });
}

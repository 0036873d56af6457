// All that the smooth learner has to say about a curved cost, as plain data, so that another thread can work it out.
import type { Model, Observation } from "@quantile-io/core";
import { TooLarge } from "@quantile-io/smooth/internal";
import type { Solver } from "@quantile-io/solver";
import type { FitOptions } from "../problem/options.js";
import { prepare } from "../problem/prepare.js";
import type { Run } from "../problem/run.js";
import { curvedCostOf } from "./curved-cost.js";
import { fitSmooth, type SmoothFit, type SmoothTrial, trySmooth } from "./trial.js";
import type { UnknownLimit } from "./unknown-limits.js";

export interface Study
  extends Pick<SmoothTrial, "folds" | "scored">,
    Pick<Run, "recency" | "counts" | "design" | "cutShort">,
    Awaited<ReturnType<typeof curvedCostOf>> {}

/** Why the smooth learner would not begin. */
export interface Declined {
  readonly reason: string;
}

export interface StudyJob {
  readonly model: Model;
  readonly observations: readonly Observation[];
  readonly options: Omit<FitOptions, "solver" | "executor" | "signal" | "onProgress">;
  /** A time of day in milliseconds, since a job may wait for its thread to start. */
  readonly deadline: number;
}

export async function studyOf(run: Run, smooth: SmoothFit, unknowns: readonly UnknownLimit[]): Promise<Study> {
  run.report({ phase: "verify" });
  const stated = await curvedCostOf(run, smooth, unknowns);
  const { recency, counts, design, cutShort } = run;
  return { ...stated, folds: smooth.folds, scored: smooth.scored, recency, counts, design, cutShort };
}

export async function studyCurved(run: Run): Promise<Study> {
  run.report({ phase: "search", step: undefined });
  return studyOf(run, await fitSmooth(run, await trySmooth(run, ["curved"], [])), []);
}

export async function unlessTooLarge<T>(work: () => Promise<T>): Promise<T | Declined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof TooLarge) return { reason: error.reason };
    throw error;
  }
}

export async function runStudyJob(job: StudyJob, solver: Solver, signal?: AbortSignal): Promise<Study | Declined> {
  const timeLimit = Math.max(Number.MIN_VALUE, (job.deadline - Date.now()) / 1000);
  const run = await prepare(job.model, job.observations, { ...job.options, solver, signal, timeLimit });
  return unlessTooLarge(() => studyCurved(run));
}

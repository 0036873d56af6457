import { Clock } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { answerAll, type ForwardJob } from "./forward-job.js";
import type { GrowthJob } from "./growth.js";

/** The deadline is a time of day in milliseconds, since a job may wait for its thread to start. */
export type LearnerJob = { readonly deadline: number } & (
  | ({ readonly task: "forward" } & ForwardJob)
  | { readonly task: "growth"; readonly job: GrowthJob }
);

export async function runLearnerJob(input: LearnerJob, solver: Solver, signal?: AbortSignal): Promise<unknown> {
  const clock = new Clock(Math.max(0, input.deadline - Date.now()) / 1000, signal);
  if (input.task === "forward") return answerAll(input, solver, clock);
  return (await import("./growth.js")).grow(input.job, clock);
}

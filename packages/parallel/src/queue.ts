import { checkArgument, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { openExecutor, type QueueExecutor, type QueueOptions } from "./queue/executor.js";
import { TIMING } from "./queue/timing.js";
import { openWorker, type QueueWorker, type WorkerOptions } from "./queue/worker.js";

export type { QueueExecutor, QueueOptions, QueueRunOptions } from "./queue/executor.js";
export type { QueueWorker, WorkerOptions } from "./queue/worker.js";

/**
 * Runs jobs of kind "fit" on the workers of a Redis queue. Its `concurrency` follows the workers as they come and go.
 * A job that is aborted before any worker has begun it has no result so far, and rejects.
 */
export function queueExecutor(options: QueueOptions): Promise<QueueExecutor> {
  checkArgument("queueExecutor", "options", options, "an object");
  warnOfUnknownOptions("queueExecutor", options, ["url", "solver", "wait", "onWarning"]);
  return openExecutor(options, TIMING);
}

/** Serves a Redis queue until it is closed. */
export function startWorker(options: WorkerOptions): Promise<QueueWorker> {
  checkArgument("startWorker", "options", options, "an object");
  warnOfUnknownOptions("startWorker", options, ["url", "solver", "threads", "onJob", "onWarning", "onFailure"]);
  return openWorker(options, TIMING);
}

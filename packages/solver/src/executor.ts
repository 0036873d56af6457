import { checkArgument } from "@quantile-io/core/internal";

/** A piece of work as plain data, which survives structured cloning. */
export interface Job {
  readonly kind: string;
  readonly input: unknown;
}

/** Runs jobs somewhere: inline, on threads, or on other machines. */
export interface Executor {
  /** How many jobs can usefully run at once. */
  readonly concurrency: number;
  /** Aborting asks the job to return its best result so far; it does not reject. */
  run(job: Job, options?: { readonly signal?: AbortSignal }): Promise<unknown>;
  close(): Promise<void>;
}

/** Runs each job on the calling thread. */
export function inlineExecutor(handle: (job: Job, signal?: AbortSignal) => Promise<unknown>): Executor {
  checkArgument("inlineExecutor", "handle", handle, "a function");
  return { concurrency: 1, run: (job, options) => handle(job, options?.signal), close: async () => {} };
}

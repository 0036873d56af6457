import { availableParallelism } from "node:os";
import type { MessagePort } from "node:worker_threads";
import { InputError, type Progress, SolverError } from "@quantile-io/core";
import { checkArgument, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Executor, Job } from "@quantile-io/solver";
import type { Piscina } from "piscina";
import { type Outcome, resultOf } from "./outcome.js";
import { type AbortFlag, withFlag } from "./shared-signal.js";

export interface ThreadOptions {
  /** The adapter that each thread loads: a package name, a path or a file URL. */
  readonly solver: string;
  /** Default: all cores. */
  readonly threads?: number;
  /** How many threads each "fit" job may use in its turn. Default 1. */
  readonly threadsPerFit?: number;
}

export interface ThreadRunOptions {
  readonly signal?: AbortSignal;
  /** Ends the job's thread, even in the middle of a solve, and rejects. */
  readonly terminate?: AbortSignal;
  /** Called for a "fit" job that is not being measured. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface ThreadExecutor extends Executor {
  run(job: Job, options?: ThreadRunOptions): Promise<unknown>;
}

/** What a thread is sent. */
export interface Task {
  readonly job: Job;
  readonly flag: AbortFlag;
  readonly progress?: MessagePort;
}

// Node cannot run the source, so tests that import it get the built worker.
const WORKER = new URL(`${import.meta.url.endsWith(".ts") ? "../dist" : "."}/worker-entry.cjs`, import.meta.url);

/** Runs jobs on worker threads. A thread starts only when a job needs it, and an idle one never keeps the process alive. */
export function threadExecutor(options: ThreadOptions): ThreadExecutor {
  checkArgument("threadExecutor", "options", options, "an object");
  warnOfUnknownOptions("threadExecutor", options, ["solver", "threads", "threadsPerFit"]);
  const { solver, threads = availableParallelism(), threadsPerFit = 1 } = options;
  if (typeof solver !== "string") {
    throw new InputError('threads load their own solver, so give a module, such as "@quantile-io/solver-highs"');
  }
  for (const [name, count] of Object.entries({ threads, threadsPerFit })) {
    if (!Number.isInteger(count) || count < 1) throw new InputError(`\`${name}\` is ${count}; give 1 or more`);
  }
  let pool: Promise<Piscina<Task, Outcome>> | undefined;
  let closed = false;

  async function start(): Promise<Piscina<Task, Outcome>> {
    const { Piscina } = await import("piscina");
    const started = new Piscina<Task, Outcome>({
      filename: WORKER.href,
      workerData: { solver, threadsPerFit } satisfies ThreadOptions,
      minThreads: 0,
      maxThreads: threads,
      // A thread holds a compiled solver, which is too dear to start again.
      idleTimeout: Infinity,
      // An adapter may have a thread of its own, whose messages need this thread's event loop.
      atomics: "disabled",
      recordTiming: false,
    });
    // A thread that dies while idle has lost no job, and the next job starts another.
    return started.on("error", () => {});
  }

  async function attempt(job: Job, { signal, terminate, onProgress }: ThreadRunOptions): Promise<Outcome> {
    if (closed) throw new Error("the executor is closed");
    terminate?.throwIfAborted();
    pool ??= start();
    const running = await pool;
    if (!onProgress) return withFlag(signal, (flag) => running.run({ job, flag }, { signal: terminate }));
    const { MessageChannel, receiveMessageOnPort } = await import("node:worker_threads");
    const { port1, port2: progress } = new MessageChannel();
    port1.on("message", onProgress);
    try {
      return await withFlag(signal, (flag) =>
        running.run({ job, flag, progress }, { signal: terminate, transferList: [progress] }),
      );
    } finally {
      // The result has its own port, so it can overtake the last events.
      for (let late = receiveMessageOnPort(port1); late; late = receiveMessageOnPort(port1)) onProgress(late.message);
      port1.close();
    }
  }

  return {
    concurrency: threads,
    async run(job, runOptions = {}) {
      // A job's own errors come back as outcomes, so a rejection means that its thread died. It gets one more.
      const outcome = await attempt(job, runOptions)
        .catch(() => attempt(job, runOptions))
        .catch((error: Error) => {
          if (closed || runOptions.terminate?.aborted) throw error;
          throw new SolverError(`a worker thread crashed twice on one job (${error.message})`);
        });
      return resultOf(outcome);
    },
    async close() {
      closed = true;
      await (await pool)?.destroy();
    },
  };
}

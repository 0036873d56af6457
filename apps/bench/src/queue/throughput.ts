import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "@quantile-io/core";
import { ExecutorError, type FitInput, type MeasuredFit, threadExecutor } from "@quantile-io/parallel";
import type { Executor, Job } from "@quantile-io/solver";
import { adapterOf } from "../backends.js";
import { supervised } from "../children.js";
import { generate, type Shape } from "../generator.js";
import { builtFile } from "../machine.js";
import { median } from "../statistics.js";

export interface Throughput {
  /** For the whole batch. */
  readonly seconds: number;
  /** The median fit, timed where it ran. */
  readonly jobSeconds: number;
}

const MOST_ROWS = 20_000;
const CALIBRATIONS = 5;

/** A search that runs to its proof. On one thread it does the same work every time, however busy the machine. */
export function fixedJob(shape: Shape): Job {
  const { model, observations } = generate(shape);
  const input: FitInput = { model, observations, options: { tau: 3, timeLimit: Infinity }, measure: true };
  return { kind: "fit", input };
}

async function secondsOf(executor: Executor, job: Job): Promise<number> {
  return ((await executor.run(job)) as MeasuredFit).seconds;
}

/** Scales the number of rows until a job takes about as long as asked. */
export async function calibrate(executor: Executor, seconds: number): Promise<Shape> {
  let shape = { variables: 15, constraints: 100, observations: 100 };
  let nearest = { shape, miss: Infinity };
  await secondsOf(executor, fixedJob(shape));
  for (let step = 0; step < CALIBRATIONS && nearest.miss > Math.log(1.2); step++) {
    const factor = seconds / (await secondsOf(executor, fixedJob(shape)));
    const miss = Math.abs(Math.log(factor));
    if (miss < nearest.miss) nearest = { shape, miss };
    shape = { ...shape, observations: Math.min(Math.max(Math.round(shape.observations * factor), 4), MOST_ROWS) };
  }
  return nearest.shape;
}

export async function throughput(executor: Executor, job: Job, count: number): Promise<Throughput> {
  const batch = async (size: number): Promise<number[]> => {
    const times: number[] = [];
    let begun = 0;
    const submitter = async (): Promise<void> => {
      while (begun++ < size) times.push(await secondsOf(executor, job));
    };
    await Promise.all(Array.from({ length: executor.concurrency }, submitter));
    return times;
  };
  // Every thread first starts, and compiles its code.
  await batch(executor.concurrency);
  const began = performance.now();
  const times = await batch(count);
  return { seconds: (performance.now() - began) / 1000, jobSeconds: median(times)! };
}

/** The median, in seconds, of a job's round trip less its fit, with one job under way at a time. */
export async function overhead(executor: Executor, job: Job, count: number): Promise<number> {
  const extras: number[] = [];
  while (extras.length < count) {
    const began = performance.now();
    const fitting = await secondsOf(executor, job);
    extras.push((performance.now() - began) / 1000 - fitting);
  }
  return median(extras)!;
}

export async function withThreads<T>(threads: number, use: (executor: Executor) => Promise<T>): Promise<T> {
  const executor = threadExecutor({ solver: await adapterOf("highs"), threads });
  return use(executor).finally(() => executor.close());
}

/** Starts workers of one thread, each in its own process, as the only ones on the queue. */
export async function withWorkers<T>(url: string, count: number, use: (executor: Executor) => Promise<T>): Promise<T> {
  const { queueExecutor } = await import("@quantile-io/parallel/queue");
  const executor = await queueExecutor({ url, solver: "highs" });
  const workers = Array.from({ length: count }, () =>
    supervised(fork(builtFile("queue/process.js"), { execArgv: [] })),
  );
  const exits = workers.map((worker) => once(worker, "exit"));
  try {
    const ready = Promise.all(workers.map((worker) => worker.send(url) && once(worker, "message")));
    const started = await Promise.race([ready.then(() => true), ...exits.map((exit) => exit.then(() => false))]);
    if (!started) throw new ExecutorError("a worker ended before it was ready");
    // The executor counts its workers twice a second, and keeps two jobs under way for each.
    await sleep(1500);
    if (executor.concurrency > 2 * count) {
      throw new InputError("other workers serve this queue; stop them, or give the URL of another database");
    }
    return await use(executor);
  } finally {
    await executor.close();
    for (const worker of workers) if (worker.connected) worker.disconnect();
    await Promise.all(exits);
  }
}

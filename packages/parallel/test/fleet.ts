import { fork } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { openExecutor } from "../src/queue/executor.js";
import { prefixOf, VERSION } from "../src/queue/names.js";
import { openWorker } from "../src/queue/worker.js";
import { highsModule } from "./triangle.js";

/** Quick beats, but patience enough for a busy machine. A test shortens what it waits for. */
export const QUICK = { beat: 50, lease: 5000, grace: 20_000, silence: 30_000, expiry: 300_000 };

export const queueKey = (name: string) => `${prefixOf("highs")}:${VERSION}:${name}`;

async function closing<T extends { close(): Promise<void> }>(opening: Promise<T>): Promise<T> {
  const opened = await opening;
  onTestFinished(() => opened.close());
  return opened;
}

export async function submitter(url: string, { timing = {}, ...options }: Record<string, unknown> = {}) {
  const warnings: string[] = [];
  const all = { url, solver: "highs", wait: 100, onWarning: (text) => warnings.push(text), ...options };
  return Object.assign(await closing(openExecutor(all, { ...QUICK, ...timing })), { warnings });
}

export async function worker(url: string, { timing = {}, ...options }: Record<string, unknown> = {}) {
  const [warnings, jobs] = [[] as string[], { started: 0, finished: 0 }];
  const listeners = { onWarning: (text) => warnings.push(text), onJob: (state) => jobs[state]++ };
  const all = { url, solver: highsModule, threads: 1, ...listeners, ...options };
  return Object.assign(await closing(openWorker(all, { ...QUICK, ...timing })), { warnings, jobs });
}

/** A worker in a process of its own, which a test can freeze or kill. It drains at SIGTERM. */
export async function workerProcess(url: string, { timing = {}, ...options }: Record<string, unknown> = {}) {
  const child = fork(new URL("worker-process.js", import.meta.url), { execArgv: [] });
  onTestFinished(() => void child.kill("SIGKILL"));
  const exit = once(child, "exit");
  child.send({ options: { url, solver: highsModule, threads: 1, ...options }, timing: { ...QUICK, ...timing } });
  await once(child, "message");
  return { signal: (name: NodeJS.Signals) => void child.kill(name), exitCode: exit.then(([code]) => code) };
}

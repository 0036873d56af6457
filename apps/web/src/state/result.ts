import { type Signal, signal } from "@preact/signals";
import { call, restartWorker } from "../client.js";
import type { Backend } from "../worker/backends.js";
import type { FitRequest, Overview, Saved } from "../worker/fits.js";
import type { Problem, Progress, Upload } from "../worker/messages.js";
import type { Scenario } from "../worker/scenario.js";
import { show } from "./route.js";
import { uploadOf } from "./uploads.js";

export interface Result extends Overview {
  readonly saved: Saved;
  /** What it was fitted from. A fit that was opened has none. */
  readonly request: FitRequest | undefined;
  /** What the user is asking of it, which outlasts a look at another view. */
  readonly scenario: Signal<Scenario>;
}

export interface Job {
  /** "stuck" is a stop that has gone unanswered for a while, as while a solver holds the thread. */
  readonly stage: "fitting" | "stopping" | "stuck" | "drawing";
  readonly started: number;
  readonly progress?: Progress;
  readonly controller: AbortController;
}

const PATIENCE_MS = 3000;

/** It stays until another takes its place, so a fit that fails loses nothing. */
export const result = signal<Result | undefined>(undefined);
export const job = signal<Job | undefined>(undefined);
export const failure = signal<Problem | undefined>(undefined);

const update = (change: Partial<Job>): void => {
  job.value = job.value && { ...job.value, ...change };
};

async function asJob(stage: Job["stage"], work: (signal: AbortSignal) => Promise<Problem | undefined>): Promise<void> {
  if (job.value) return;
  const controller = new AbortController();
  failure.value = undefined;
  job.value = { stage, started: performance.now(), controller };
  failure.value = await work(controller.signal);
  job.value = undefined;
}

async function present(saved: Saved, request?: FitRequest): Promise<Problem | undefined> {
  update({ stage: "drawing" });
  const { value, problem } = await call("openFit", saved);
  if (problem) return problem;
  result.value = { ...value, saved, request, scenario: signal({ start: undefined, changes: {} }) };
  show("result");
  return undefined;
}

export function startFit(request: FitRequest): Promise<void> {
  return asJob("fitting", async (signal) => {
    const onProgress = (progress: Progress): void => update({ progress });
    const { value, problem } = await call("fitInputs", request, { signal, onProgress });
    return problem ?? present({ file: uploadOf("fit.json", value), solver: request.settings.solver }, request);
  });
}

export function openSaved(file: Upload, solver: Backend | undefined): Promise<void> {
  return asJob("drawing", () => present({ file, solver }));
}

/** Asks for the best fit so far. */
export function stopFit(): void {
  const controller = job.value?.controller;
  controller?.abort();
  update({ stage: "stopping" });
  setTimeout(() => {
    if (job.value?.controller === controller && job.value?.stage === "stopping") update({ stage: "stuck" });
  }, PATIENCE_MS);
}

export function abandonFit(): void {
  restartWorker("the fit was ended before it had an answer");
}

import { batch, computed, effect, signal } from "@preact/signals";
import { call, restartWorker } from "../client.js";
import { type Command, fitCommand, fitName } from "../command.js";
import type { Backend, FitRequest } from "../request/request.js";
import type { Upload } from "../request/uploads.js";
import { uploadOf } from "../request/uploads.js";
import type { Problem, Progress } from "../worker/messages.js";
import type { Overview, Saved } from "../worker/saved.js";
import { request as currentRequest, replaced } from "./inputs.js";
import { kept } from "./kept.js";
import { show } from "./route.js";
import { resetViewing } from "./viewing.js";

interface Fitted {
  readonly saved: Saved;
  /** What it was fitted from, and the command that does the same. A fit that was opened has neither. */
  readonly request?: FitRequest;
  readonly command?: Command;
}

export interface Result extends Fitted, Overview {}

export interface Job {
  /** "stuck" is a stop that has gone unanswered for a while, as while a solver holds the thread. */
  readonly stage: "fitting" | "stopping" | "stuck" | "drawing";
  readonly started: number;
  readonly progress?: Progress;
  readonly controller: AbortController;
}

const PATIENCE_MS = 3000;

/** It stays until another takes its place, so a fit that fails loses nothing. */
const fitted = kept<Fitted | undefined>("fitted", undefined);
/** It is worked out again after a reload. */
const overview = signal<Overview | undefined>(undefined);
export const result = computed<Result | undefined>(
  () => fitted.value && overview.value && { ...fitted.value, ...overview.value },
);
export const job = signal<Job | undefined>(undefined);
export const failure = signal<Problem | undefined>(undefined);

// A failure speaks of the inputs as they were.
effect(() => {
  currentRequest.value;
  failure.value = undefined;
});

const update = (change: Partial<Job>): void => {
  job.value = job.value && { ...job.value, ...change };
};

async function asJob(stage: Job["stage"], work: (signal: AbortSignal) => Promise<Problem | undefined>): Promise<void> {
  if (job.value) return;
  const controller = new AbortController();
  failure.value = undefined;
  job.value = { stage, started: performance.now(), controller };
  const problem = await work(controller.signal);
  // A job that was dropped has nobody to tell.
  if (job.value?.controller !== controller) return;
  failure.value = problem;
  job.value = undefined;
}

const tablesOf = (one: Fitted | undefined): string | undefined =>
  one?.request?.files.decisions?.map(({ id }) => id).join();

async function present(next: Fitted): Promise<Problem | undefined> {
  update({ stage: "drawing" });
  const { value, problem } = await call("openFit", next.saved);
  if (problem) return problem;
  batch(() => {
    resetViewing({ keepTables: next.request !== undefined && tablesOf(next) === tablesOf(fitted.value) });
    fitted.value = next;
    overview.value = value;
  });
  show("result");
  return undefined;
}

export function startFit(request: FitRequest): Promise<void> {
  return asJob("fitting", async (signal) => {
    const onProgress = (progress: Progress): void => update({ progress });
    const { value, problem } = await call("fitInputs", request, { signal, onProgress });
    if (problem) return problem;
    replaced.value = undefined;
    const saved = { file: uploadOf(fitName(request.files), value.fit), solver: request.settings.solver };
    return present({ saved, request, command: fitCommand(value.applied) });
  });
}

export function openSaved(file: Upload, solver: Backend | undefined): Promise<void> {
  return asJob("drawing", () => present({ saved: { file, solver } }));
}

/** Draws the fit of the last visit. */
export async function reopenFit(): Promise<void> {
  const saved = fitted.value?.saved;
  if (!saved) return;
  await asJob("drawing", async () => {
    const { value, problem } = await call("openFit", saved);
    overview.value = value;
    return problem;
  });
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

/** Ends the job, and with the worker all that it had read. */
export function abandonFit(): void {
  job.value = undefined;
  restartWorker("the fit was ended before it had an answer");
}

// The process that runs one trial. Its parent decides when it has hung.

import { fit } from "@quantile-io/algorithms";
import type { Progress } from "@quantile-io/core";
import { loadSolver, threadExecutor } from "@quantile-io/parallel";
import { adapterOf } from "../backends.js";
import { loadCase } from "../cases.js";
import { peakMegabytes } from "../machine.js";
import type { Report } from "./isolate.js";
import { recheckTrial } from "./judge.js";
import { Timeline } from "./timeline.js";
import { answerOf, failureOf, fitSettings, type Trial } from "./trial.js";

/** Resolves once the parent has the report, which a hang or a crash can then no longer lose. */
function tell(report: Report): Promise<unknown> {
  return new Promise((sent) => process.send!(report, sent));
}

async function perform(trial: Trial): Promise<void> {
  const { threads, stopAt = Infinity } = trial;
  const instance = await loadCase(trial.case.source);
  const adapter = await adapterOf(trial.solver);
  const solver = await loadSolver(adapter);
  const executor = threads > 1 ? threadExecutor({ solver: adapter, threads }) : undefined;
  const timeline = new Timeline(trial.tau === "auto");
  const enough = new AbortController();
  const onProgress = (progress: Progress): void => {
    const point = timeline.record(progress);
    if (point) void tell({ stage: "running", point });
    if (progress.best >= stopAt) enough.abort();
  };
  const options = { ...fitSettings(trial), solver, executor, signal: enough.signal, onProgress };
  await tell({ stage: "loaded" });

  const began = performance.now();
  const result = await fit(instance.model, instance.observations, options);
  const timing = timeline.timing(result.status, (performance.now() - began) / 1000);
  await tell({ stage: "measured", known: { ...answerOf(result), ...timing, peakMegabytes: peakMegabytes() } });

  await executor?.close();
  await tell({ stage: "done", known: { recheck: await recheckTrial(trial, instance, result) } });
}

process.on("disconnect", () => process.exit());
process.once("message", (trial: Trial) => {
  perform(trial).catch((error: unknown) => tell({ stage: "done", known: failureOf(error) }));
});

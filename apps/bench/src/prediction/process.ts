// The process that makes one fit and its predictions. It never sees the true cost.

import { type FitOptions, fit, predictEach } from "@quantile-io/algorithms";
import type { Progress } from "@quantile-io/core";
import { loadSolver, threadExecutor } from "@quantile-io/parallel";
import { adapterOf } from "../backends.js";
import { failureOf } from "../trial/trial.js";
import type { Attempt, Outcome } from "./attempt.js";

const secondsSince = (moment: number): number => (performance.now() - moment) / 1000;

async function perform({ model, observations, unseen, options, threads, ...attempt }: Attempt): Promise<Outcome> {
  const adapter = await adapterOf(attempt.solver);
  const solver = await loadSolver(adapter);
  const executor = threads > 1 ? threadExecutor({ solver: adapter, threads }) : undefined;
  let verdictBegan: number | undefined;
  const onProgress = ({ step }: Progress): void => {
    if (step === "verdict") verdictBegan ??= performance.now();
  };

  const began = performance.now();
  const result = await fit(model, observations, { ...options, solver, executor, onProgress } satisfies FitOptions);
  const times = { seconds: secondsSince(began), verdictSeconds: verdictBegan && secondsSince(verdictBegan) };
  await executor?.close();
  const { status, stopped } = result;
  if (!("cost" in result)) return { status, stopped, ...times };

  const predicting = performance.now();
  const predictions = await predictEach(result, unseen, { solver });
  return {
    ...{ status, stopped, ...times, chosen: result.learner?.loss, verdict: result.quality?.verdict },
    predictSeconds: secondsSince(predicting),
    predictions: predictions.map((row) => (row.status === "optimal" ? row.decision : null)),
  };
}

process.on("disconnect", () => process.exit());
process.once("message", async (attempt: Attempt) => process.send!(await perform(attempt).catch(failureOf)));

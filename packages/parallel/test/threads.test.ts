import { existsSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { fit } from "@quantile-io/algorithms";
import { InputError, type Progress, SolverError } from "@quantile-io/core";
import { type MeasuredFit, type ThreadOptions, threadExecutor } from "@quantile-io/parallel";
import { highs } from "@quantile-io/solver-highs";
import { expect, onTestFinished, test, vi } from "vitest";
import { measure } from "../src/fit-job.js";
import { withFlag, withSignal } from "../src/shared-signal.js";
import { adapterWith, fitJob, HOLD, highsModule, model, near } from "./triangle.js";

function open(options: ThreadOptions) {
  const executor = threadExecutor(options);
  onTestFinished(() => executor.close());
  return executor;
}

test("a thread gives the same fit as the caller's own, with its progress and its errors", async () => {
  const executor = open({ solver: highsModule, threads: 1 });
  const events: Progress[] = [];
  const own = await fit(model, near(4, 0), { solver: await highs(), tau: 0.5 });
  expect(await executor.run(fitJob(), { onProgress: (event) => events.push(event) })).toEqual(own);
  expect(events.at(-1)).toMatchObject({ best: 2 });

  const refused = executor.run(fitJob({}, { observations: [{ values: { z: 1 }, line: 7 }] }));
  await expect(refused).rejects.toBeInstanceOf(InputError);
  await expect(refused).rejects.toMatchObject({ place: { input: "observations", line: 7 } });

  const measured = (await executor.run(fitJob({}, { measure: true }))) as MeasuredFit;
  expect(measured).toMatchObject({ fit: own, progress: { best: 2 }, secondsToProof: expect.any(Number) });
});

test("threads start only as jobs need them, and are kept", async () => {
  const { solver, marker } = adapterWith('fs.appendFileSync(marker, "+");');
  const executor = open({ solver, threads: 4 });
  for (let round = 0; round < 3; round++) await executor.run(fitJob());
  expect(readFileSync(marker, "utf8")).toBe("+");
});

test("a thread requires no ES module, since ending it there would abort the process", async () => {
  const { solver, marker } = adapterWith(`
    const { cache } = (await import("node:module")).createRequire(marker);
    fs.writeFileSync(marker, Object.keys(cache).join("\\n"));`);
  await open({ solver, threads: 1 }).run(fitJob());
  const required = readFileSync(marker, "utf8").split("\n");
  const ours = required.filter((file) => !file.includes("node_modules"));
  expect(ours.map((file) => basename(file))).toEqual(["worker-entry.cjs"]);
});

test("an aborted job returns what it has", async () => {
  const { solver, marker } = adapterWith(HOLD);
  const controller = new AbortController();
  const running = open({ solver, threads: 1 }).run(fitJob({ tau: "auto" }), { signal: controller.signal });
  await vi.waitUntil(() => existsSync(marker), { timeout: 60_000 });
  controller.abort();
  rmSync(marker);
  expect(await running).toMatchObject({ stopped: "interrupted" });
});

test("an abort shows without a turn of the event loop, and is announced too", async () => {
  const controller = new AbortController();
  const heard = vi.fn();
  const seen = await withFlag(controller.signal, (flag) =>
    withSignal(flag, async (signal) => {
      signal.addEventListener("abort", heard);
      const before = signal.aborted;
      controller.abort();
      return [before, signal.aborted];
    }),
  );
  expect(seen).toEqual([false, true]);
  expect(heard).toHaveBeenCalledOnce();
});

test("a crashed thread is replaced and its job done", async () => {
  const { solver } = adapterWith('if (!fs.existsSync(marker)) { fs.writeFileSync(marker, ""); process.exit(1); }');
  expect(await open({ solver, threads: 1 }).run(fitJob())).toMatchObject({ decision: { x: 4, y: 0 } });
});

test("a job that crashes every thread is reported", async () => {
  const { solver } = adapterWith("process.exit(1);");
  await expect(open({ solver, threads: 1 }).run(fitJob())).rejects.toBeInstanceOf(SolverError);
});

test("measuring finds the last gain and the first meeting of the bounds", async () => {
  const steps = [
    { seconds: 1, best: 2, tau: 9, tauLowerBound: 0 },
    { seconds: 2, best: 2, tau: 5, tauLowerBound: 1 },
    { seconds: 3, best: 2, tau: 5, tauLowerBound: 5 },
    { seconds: 4, best: 2, tau: 5, tauLowerBound: 5 },
  ];
  const run = (status: string) =>
    measure(async (onProgress) => {
      for (const step of steps) onProgress({ phase: "search", upperBound: 2, ...step });
      return { status };
    });
  expect(await run("optimal")).toMatchObject({ secondsToBest: 2, secondsToProof: 3, progress: { seconds: 4 } });
  expect(await run("unknown")).toMatchObject({ secondsToBest: null, secondsToProof: null });
});

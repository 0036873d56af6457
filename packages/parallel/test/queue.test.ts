import { existsSync, readFileSync, rmSync } from "node:fs";
import { fit } from "@quantile-io/algorithms";
import { InputError, SolverError } from "@quantile-io/core";
import { queueExecutor, startWorker } from "@quantile-io/parallel/queue";
import { highs } from "@quantile-io/solver-highs";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import manifest from "../package.json" with { type: "json" };
import { RELEASE } from "../src/queue/names.js";
import { queueKey, submitter, worker } from "./fleet.js";
import { eventually, skipWithoutRedis, startRedis } from "./redis.js";
import { adapterWith, fitJob, HOLD, highsModule, model, near } from "./triangle.js";

test("`RELEASE` in src/queue/names.ts is the package's version", () => {
  expect(RELEASE).toBe(manifest.version);
});

describe("on a real Redis", () => {
  beforeEach(skipWithoutRedis);

  test("a worker gives the same fit as the caller's own, and a result goes once it is collected", async () => {
    const { url, keysWithDecisions } = await startRedis();
    const served = await startWorker({ url, solver: highsModule, threads: 3 });
    const executor = await queueExecutor({ url, solver: "highs", wait: 100 });
    onTestFinished(() => served.close().then(() => executor.close()));
    await eventually(() => executor.concurrency === 6);
    const own = await fit(model, near(4, 0), { solver: await highs(), tau: 0.5 });
    expect(await executor.run(fitJob({ timeLimit: Infinity }))).toEqual(own);
    expect(await executor.run(fitJob({}, { measure: true }))).toMatchObject({ fit: own, progress: { best: 2 } });
    await eventually(async () => (await keysWithDecisions()).length === 0);
  });

  test("a job is data: anything else in it is refused", async () => {
    const { url } = await startRedis();
    const { solver, marker } = adapterWith('fs.writeFileSync(marker, "");');
    await worker(url);
    const executor = await submitter(url);
    const jobs = [
      fitJob({ solver }),
      fitJob({}, { solver }),
      fitJob({ costLimits: solver }),
      fitJob({ analysis: solver }),
      fitJob({}, { model: solver }),
      fitJob({}, { observations: [{ values: { x: "4" } }] }),
      { ...fitJob(), kind: "search" },
    ];
    for (const job of jobs) await expect(executor.run(job)).rejects.toBeInstanceOf(InputError);
    expect(existsSync(marker)).toBe(false);
  });

  test("a solver that fails gets three attempts", async () => {
    const { url } = await startRedis();
    const { solver, marker } = adapterWith('fs.appendFileSync(marker, "x"); process.exit(1);');
    await worker(url, { solver });
    await expect((await submitter(url)).run(fitJob())).rejects.toBeInstanceOf(SolverError);
    // Each attempt gives a thread that crashes a second chance.
    expect(readFileSync(marker, "utf8")).toBe("xxxxxx");
  });

  test("an abort withdraws a waiting job, and a running one returns what it has", async () => {
    const { url, client, keysWithDecisions } = await startRedis();
    const { solver, marker } = adapterWith(HOLD);
    await worker(url, { solver });
    const executor = await submitter(url, { timing: { grace: 90_000 } });
    const controller = new AbortController();
    const [running, waiting] = [0, 1].map(() => executor.run(fitJob({ tau: "auto" }), controller));
    await eventually(() => existsSync(marker));
    controller.abort();
    await expect(waiting).rejects.toMatchObject({ name: "AbortError" });
    const looks = async () => Number(/cmdstat_hexists:calls=(\d+)/.exec(await client.info("commandstats"))?.[1] ?? 0);
    const before = await looks();
    await eventually(async () => (await looks()) > before + 10);
    rmSync(marker);
    expect(await running).toMatchObject({ stopped: "interrupted" });
    await eventually(async () => (await keysWithDecisions()).length === 0);
  });

  test("closing takes every job out of Redis, and ends the one that is running", async () => {
    const { url, client, keysWithDecisions } = await startRedis();
    const { solver, marker } = adapterWith(HOLD);
    const { jobs } = await worker(url, { solver });
    const executor = await submitter(url);
    const results = Promise.allSettled([0, 1, 2].map(() => executor.run(fitJob())));
    await eventually(() => existsSync(marker));
    expect(await keysWithDecisions()).toHaveLength(1);
    await executor.close();
    expect((await results).map(({ status }) => status)).toEqual(["rejected", "rejected", "rejected"]);
    await eventually(async () => (await client.exists(queueKey("wait"), queueKey("active"))) === 0);
    expect([jobs, await keysWithDecisions()]).toEqual([{ started: 1, finished: 1 }, []]);
  });

  test("a timeout ends a thread that is stuck, and leaves out the wait behind it", async () => {
    const { url } = await startRedis();
    const { solver, marker } = adapterWith(HOLD);
    const { jobs } = await worker(url, { solver });
    const executor = await submitter(url);
    const [first, second] = [0, 1].map(() => executor.run(fitJob(), { timeout: 0.5 }).catch((thrown) => thrown));
    expect(await first).toMatchObject({ name: "TimeoutError" });
    expect(await second).toMatchObject({ name: "TimeoutError" });
    expect(jobs).toEqual({ started: 2, finished: 2 });
    rmSync(marker, { force: true });
  });
});

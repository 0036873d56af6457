import { setTimeout as sleep } from "node:timers/promises";
import { fitGroups, threadExecutor } from "@quantile-io/parallel";
import { highs } from "@quantile-io/solver-highs";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { submitter, workerProcess } from "./fleet.js";
import { eventually, skipWithoutRedis, startRedis } from "./redis.js";
import { highsModule, model, near } from "./triangle.js";

const seed = Number(process.env.QIO_SEED ?? 20);
const GROUPS = 500;
const LEASE = 1000;
const MISHAPS = ["kill", "freeze", "drain", "restart", "crash"];
const solver = await highs();

/** No two groups have the same rows, so no reply can pass for another's. */
const tableOf = (shift: number) =>
  Array.from({ length: GROUPS }, (_, at) => near(at % 2 ? 4 - shift : shift, at / 5000, `p${at}`)).flat();

async function linesOf(table, executor) {
  const lines = [];
  const options = { solver, groupBy: "person", tau: 0.5, timeLimit: Infinity, executor };
  for await (const result of fitGroups(model, table, options)) lines.push(JSON.stringify(result));
  return lines;
}

test(`two submitters get every group once through a run of mishaps (seed ${seed})`, {
  timeout: 600_000,
}, async (context) => {
  skipWithoutRedis(context);
  const redis = await startRedis({ appendonly: "yes" });
  const spawn = () => workerProcess(redis.url, { threads: 2, timing: { lease: LEASE } });
  const workers = await Promise.all([spawn(), spawn()]);
  const drained = [];
  const outage = async (signal) => {
    await redis.stop(signal);
    await sleep(LEASE * 1.2);
    await redis.start();
  };
  const mishaps = {
    async kill(at) {
      workers[at].signal("SIGKILL");
      workers[at] = await spawn();
    },
    async freeze(at) {
      workers[at].signal("SIGSTOP");
      await sleep(LEASE * 2);
      workers[at].signal("SIGCONT");
    },
    async drain(at) {
      workers[at].signal("SIGTERM");
      drained.push(workers[at].exitCode);
      workers[at] = await spawn();
    },
    restart: () => outage("SIGTERM"),
    crash: () => outage("SIGKILL"),
  };
  const orders = fc.sample(fc.shuffledSubarray(MISHAPS, { minLength: MISHAPS.length }), { seed, numRuns: 2 });
  const draws = fc.sample(fc.nat(), { seed, numRuns: 2 * MISHAPS.length });
  const plan = orders.flat().map((name, at) => ({ name, victim: draws[at] % 2, jobs: 90 * at + (draws[at] % 80) }));

  // A mishap comes when its job is sent, and holds back the jobs of the next, so that each meets work under way.
  let [sent, gate, current] = [0, Promise.resolve(), Promise.resolve()];
  const troubled = (executor) => ({
    get concurrency() {
      return executor.concurrency;
    },
    async run(job, options) {
      if (sent++ === plan[0]?.jobs) {
        const { name, victim } = plan.shift();
        gate = current;
        current = gate.then(() => sleep(20)).then(() => mishaps[name](victim));
      }
      await gate;
      return executor.run(job, options);
    },
  });

  const tables = [tableOf(0), tableOf(0.01)];
  const executors = await Promise.all(tables.map(() => submitter(redis.url)));
  const results = await Promise.all(tables.map((table, at) => linesOf(table, troubled(executors[at]))));
  await current;
  expect(plan).toEqual([]);
  expect(await Promise.all(drained)).toEqual([0, 0]);

  const threads = threadExecutor({ solver: highsModule, threads: 2 });
  onTestFinished(() => threads.close());
  for (const [at, table] of tables.entries()) expect(results[at]).toEqual(await linesOf(table, threads));
  expect(new Set(results.flat()).size).toBe(2 * GROUPS);
  await Promise.all(executors.map((executor) => executor.close()));
  await eventually(() => redis.client.status === "ready");
  expect(await redis.keysWithDecisions()).toEqual([]);
});

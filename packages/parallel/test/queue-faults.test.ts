import { existsSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { ExecutorError } from "@quantile-io/parallel";
import { Worker } from "bullmq";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { prefixOf } from "../src/queue/names.js";
import { queueKey, submitter, worker, workerProcess } from "./fleet.js";
import { documentedRights, eventually, relay, skipWithoutRedis, startRedis } from "./redis.js";
import { adapterWith, fitJob, HOLD } from "./triangle.js";

beforeEach(skipWithoutRedis);

const FITTED = { status: "optimal", decision: { x: 4, y: 0 } };

/** The message of the `ExecutorError` that this must reject with. */
async function failureOf(work: Promise<unknown>): Promise<string> {
  const error = await work.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ExecutorError);
  return error.message;
}

describe("a result", () => {
  test("waits for a submitter whose connection is silent, whatever another does meanwhile", async () => {
    const redis = await startRedis();
    const { port, silence } = await relay(redis.port);
    const deaf = await submitter(redis.url.replace(`:${redis.port}`, `:${port}`), { timing: { silence: 4000 } });
    await eventually(() => silence(/xread/i));
    const result = deaf.run(fitJob());
    await eventually(() => redis.client.llen(queueKey("wait")));
    // By this answer Redis has confirmed the job. An unconfirmed one would be sent again, and start twice.
    await redis.client.ping();
    await new Promise(setImmediate);
    silence(/ping/i);

    const { jobs } = await worker(redis.url);
    const other = await submitter(redis.url);
    // A job that the schema refuses is as good as any, and quicker.
    await Promise.allSettled(Array.from({ length: 700 }, () => other.run({ kind: "fit", input: {} })));
    await other.close();
    expect(await result).toMatchObject(FITTED);
    expect(jobs.started).toBe(701);
  });

  test("expires with its submitter's other jobs, once nothing renews them", async () => {
    const redis = await startRedis();
    const { port, silence } = await relay(redis.port);
    const timing = { expiry: 60_000, grace: 100, silence: 100_000 };
    const gone = await submitter(redis.url.replace(`:${redis.port}`, `:${port}`), { timing });
    for (const _ of [0, 1]) gone.run(fitJob()).catch(() => {});
    await eventually(async () => (await redis.client.llen(queueKey("wait"))) === 2);
    silence(/./);
    const served = await worker(redis.url, { onJob: () => served.close() });
    await eventually(async () => (await redis.keysWithDecisions()).length === 2);
    for (const key of await redis.keysWithDecisions()) {
      expect(await redis.client.pttl(key)).toSatisfy((left) => left > 0 && left <= timing.expiry);
    }
  });

  test("is renewed for as long as its submitter waits", async () => {
    const { url, client, keysWithDecisions } = await startRedis();
    (await submitter(url)).run(fitJob()).catch(() => {});
    const key = await eventually(async () => (await keysWithDecisions())[0]);
    await client.pexpire(key, 100_000);
    await eventually(async () => (await client.pttl(key)) > 100_000);
  });
});

describe("a worker", () => {
  test("that is finishing its last job still counts", async () => {
    const { url } = await startRedis();
    const { solver, marker } = adapterWith(HOLD);
    const draining = await worker(url, { solver, threads: 2, timing: { lease: 60_000 } });
    const executor = await submitter(url, { wait: 0.1 });
    const result = executor.run(fitJob());
    await eventually(() => existsSync(marker));
    const closed = draining.close();
    await eventually(() => executor.concurrency === 2);
    await sleep(500);
    rmSync(marker);
    expect(await result).toMatchObject(FITTED);
    await closed;
    expect(await failureOf(executor.run(fitJob()))).toMatch(/^no worker serves/);
  });

  test("that is frozen is reported, and its job goes to another", async () => {
    const { url } = await startRedis();
    const { solver, marker } = adapterWith(HOLD);
    const frozen = await workerProcess(url, { solver, timing: { lease: 500 } });
    const [patient, hasty] = [await submitter(url), await submitter(url, { wait: 0.5 })];
    const result = patient.run(fitJob());
    await eventually(() => existsSync(marker));
    frozen.signal("SIGSTOP");
    expect(await failureOf(hasty.run(fitJob()))).toMatch(/^no worker serves/);
    await eventually(() => patient.warnings.some((text) => /^no worker serves .*\(waiting 100 s\)$/.test(text)));
    await worker(url, { timing: { lease: 1500 } });
    expect(await result).toMatchObject(FITTED);
  });

  test("that thaws does not answer with a fit whose time ran out meanwhile", async () => {
    const { url } = await startRedis();
    // Only the first solve is held, inside the fit's time limit.
    const hold = `const { solve } = solver; let held = false;
      return { ...solver, load: undefined, solve(...all) { if (!held) { held = true; ${HOLD} } return solve(...all); } };`;
    const { solver, marker } = adapterWith(hold);
    const frozen = await workerProcess(url, { solver, timing: { grace: 500, lease: 60_000 } });
    const result = (await submitter(url)).run(fitJob({ timeLimit: 3 }));
    await eventually(() => existsSync(marker));
    frozen.signal("SIGSTOP");
    await sleep(3100);
    rmSync(marker);
    frozen.signal("SIGCONT");
    expect(await result).toMatchObject(FITTED);
    expect(await result).not.toHaveProperty("stopped");
  });

  test("that takes its own job again after an outage runs it once, and shows no codes", async () => {
    const redis = await startRedis({ appendonly: "yes" });
    const { solver, marker } = adapterWith(HOLD);
    const { jobs, warnings } = await worker(redis.url, { solver, threads: 2, timing: { lease: 1000 } });
    const result = (await submitter(redis.url)).run(fitJob());
    await eventually(() => existsSync(marker));
    const [id] = await redis.client.hkeys((await redis.keysWithDecisions())[0]);
    await redis.stop("SIGTERM");
    await sleep(1100);
    await redis.start();
    await eventually(async () => Number(await redis.client.hget(queueKey(id), "ats")) > 1);
    rmSync(marker);
    expect(await result).toMatchObject(FITTED);
    expect(jobs).toEqual({ started: 1, finished: 1 });
    expect(new Set(warnings)).toEqual(new Set([expect.stringMatching(/Redis at [^ ]+ is lost; trying again$/)]));
  });

  test("that stalls too often has its job sent again, and not failed", async () => {
    const { url, client } = await startRedis();
    const result = (await submitter(url)).run(fitJob());
    const id = await eventually(() => client.lindex(queueKey("wait"), 0));
    // What BullMQ notes on a job at its last stall.
    await client.hset(queueKey(id), "defa", "job stalled more than allowable limit");
    await worker(url);
    expect(await result).toMatchObject(FITTED);
  });

  test.each([
    ["dies", ({ stop }) => stop()],
    ["falls silent", ({ freeze }) => freeze()],
  ])("whose Redis %s while it stops does end", async (_, mishap) => {
    const redis = await startRedis();
    const { solver, marker } = adapterWith(HOLD);
    const stopping = await workerProcess(redis.url, { solver, threads: 2, timing: { lease: 1000, grace: 500 } });
    const executor = await submitter(redis.url, { timing: { grace: 500 } });
    executor.run(fitJob()).catch(() => {});
    await eventually(() => existsSync(marker) && executor.concurrency === 4);
    stopping.signal("SIGTERM");
    await eventually(() => executor.concurrency === 2);
    await mishap(redis);
    expect(await stopping.exitCode).toBe(0);
  });

  test("of another version gets no job, and is named as the cause", async () => {
    const { url, client } = await startRedis();
    const key = `${prefixOf("highs")}:worker:other`;
    await client.set(key, JSON.stringify({ version: "9.0.0", threads: 8 }));
    await client.sadd(`${prefixOf("highs")}:workers`, key);
    const executor = await submitter(url, { wait: 0.2 });
    expect(await failureOf(executor.run(fitJob()))).toMatch(/^no worker of this version serves/);
    expect(executor.concurrency).toBe(2);
  });

  test("of the first release gets no job either", async () => {
    const { url, client } = await startRedis();
    let taken = 0;
    const old = new Worker("qio-highs", async () => taken++, { connection: client, stalledInterval: 2000 });
    onTestFinished(() => old.close(true));
    const executor = await submitter(url);
    const result = executor.run(fitJob());
    await eventually(() => executor.warnings.join().includes("runs another version of qio"));
    await worker(url);
    expect([await result, taken]).toMatchObject([FITTED, 0]);
  });
});

describe("Redis", () => {
  test.each([
    ["stops", ({ stop }) => stop()],
    ["falls silent", ({ freeze }) => freeze()],
  ])("fails the jobs, and does not hang them, when it %s", async (_, mishap) => {
    const redis = await startRedis();
    const executor = await submitter(redis.url, { wait: 1, timing: { grace: 200 } });
    await mishap(redis);
    expect(await failureOf(executor.run(fitJob()))).toContain("is lost");
  });

  test.each(["*", "*:requests:*", "*:wait", "*.1"])(
    "may lose the keys %s, and the jobs are still done",
    async (keys) => {
      const { url, client } = await startRedis();
      const executor = await submitter(url);
      const results = Promise.all([0, 1].map(() => executor.run(fitJob())));
      await eventually(async () => (await client.llen(queueKey("wait"))) === 2);
      await client.del(await client.keys(keys));
      await worker(url);
      expect(await results).toMatchObject([FITTED, FITTED]);
    },
  );

  test("that is slow to load after a restart is waited for", async () => {
    const slow = { "key-load-delay": 15_000, "loading-process-events-interval-bytes": 1024, rdbcompression: "no" };
    const redis = await startRedis(slow);
    await redis.client.mset(Object.fromEntries(Array.from({ length: 200 }, (_, at) => [at, "x".repeat(1024)])));
    await redis.client.save();
    const [executor, nodeWarnings] = [await submitter(redis.url), vi.spyOn(process, "emitWarning")];
    onTestFinished(() => nodeWarnings.mockRestore());
    await worker(redis.url);
    await redis.stop();
    const results = Promise.all(Array.from({ length: 12 }, () => executor.run(fitJob())));
    await redis.start();
    expect(await results).toMatchObject(new Array(12).fill(FITTED));
    expect(await redis.client.info("errorstats")).toContain("LOADING");
    expect(nodeWarnings).not.toHaveBeenCalled();
  });

  test("that evicts is warned of once, and a job that it keeps losing is no bad input", async () => {
    const { url, client } = await startRedis({ "maxmemory-policy": "allkeys-lru" });
    const executor = await submitter(url);
    const evicting = setInterval(() => client.flushall(), 20);
    const message = await failureOf(executor.run(fitJob())).finally(() => clearInterval(evicting));
    expect(message).toMatch(/has lost a job 4 times; check that it evicts no keys/);
    for (const { warnings } of [executor, await worker(url)]) {
      expect(warnings.filter((text) => text.includes("maxmemory-policy is allkeys-lru"))).toHaveLength(1);
    }
  });

  test("that is full says so, and the jobs go on once it has room", async () => {
    const { url, client } = await startRedis();
    await worker(url);
    const [patient, hasty] = [await submitter(url), await submitter(url, { wait: 0.5 })];
    await client.config("SET", "maxmemory", "1");
    const result = patient.run(fitJob());
    expect(await failureOf(hasty.run(fitJob()))).toMatch(/\(OOM command not allowed .*'maxmemory'\.?\); give it more/);
    await client.config("SET", "maxmemory", "0");
    expect(await result).toMatchObject(FITTED);
  });

  test.each([
    ["a wrong password", (url) => url.replace("not-for", "mistyped"), "check the password"],
    ["no password", (url) => url.replace(/:not-for.*@/, ""), "check the password"],
    ["a database that it lacks", (url) => `${url}/99`, "check the number of the database"],
  ])("explains %s", async (_, change, remedy) => {
    const message = await failureOf(submitter(change((await startRedis()).url)));
    expect(message).toMatch(new RegExp(`^cannot reach Redis at redis://127.0.0.1:\\d+(/99)? .*${remedy}$`));
    expect(message).not.toContain("printing");
  });
});

describe("a restricted user", () => {
  test.each([
    ["no @admin, no INFO and no channels", () => "~* resetchannels +@all -@admin -@dangerous"],
    ["only the rights that the docs list", documentedRights],
  ])("with %s can submit and work", async (_, rights) => {
    const redis = await startRedis();
    const url = `${await redis.user(rights())}/2`;
    const executor = await submitter(url);
    const controller = new AbortController();
    const withdrawn = executor.run(fitJob(), controller);
    controller.abort();
    await expect(withdrawn).rejects.toMatchObject({ name: "AbortError" });
    const served = await worker(url);
    expect(await executor.run(fitJob())).toMatchObject(FITTED);
    await Promise.all([executor.close(), served.close()]);
    // qio does without these.
    const denied = (await redis.client.call("ACL", "LOG", 100)) as string[][];
    expect(
      denied.map((entry) => entry[entry.indexOf("object") + 1]).filter((name) => !/^(info|client)/.test(name)),
    ).toEqual([]);
  });

  test.each(["~other:* +@all", "~* +@all -@scripting", "~* +@all -@blocking", "~* +@all -@list"])(
    "with %s is told so, and nothing hangs",
    async (rights) => {
      const url = await (await startRedis()).user(rights);
      const denied = /refused a command \(.*\); give its user the rights/;
      expect(await failureOf(submitter(url).then((executor) => executor.run(fitJob())))).toMatch(denied);
      const failed = new Promise((_, onFailure) => worker(url, { onFailure }).catch(onFailure));
      expect(await failureOf(failed)).toMatch(denied);
    },
  );
});

import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { queueKey, worker } from "../../../packages/parallel/test/fleet.js";
import { eventually, skipWithoutRedis, startRedis } from "../../../packages/parallel/test/redis.js";
import { adapterWith, HOLD } from "../../../packages/parallel/test/triangle.js";
import { queueRunner } from "../src/trial/runner.js";
import { trial } from "./rows.js";

test("a trial on a queue has hung only once a worker has spent its time on it", async (context) => {
  skipWithoutRedis(context);
  const { url, client } = await startRedis();
  const { jobs } = await worker(url, { solver: adapterWith(HOLD).solver });
  const runner = await queueRunner(url, { solvers: ["highs"], grace: 0.05, onWarning() {} });
  onTestFinished(() => runner.close());

  await client.hset(queueKey("meta"), "paused", 1);
  const measurement = runner.run(trial({ timeLimit: 0.05 }));
  await eventually(() => client.llen(queueKey("wait")));
  expect(await Promise.race([measurement, sleep(1000, "waiting")])).toBe("waiting");
  await client.hdel(queueKey("meta"), "paused");
  await client.zadd(queueKey("marker"), 0, "0");
  expect([await measurement, jobs]).toMatchObject([{ status: "hung" }, { started: 1 }]);
});

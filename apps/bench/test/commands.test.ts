// These run the built app.
import { execFile, spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { builtFile, inRepository } from "../src/machine.js";
import { startRedis } from "../src/queue/redis.js";
import { withWorkers } from "../src/queue/throughput.js";
import { runIsolated } from "../src/trial/isolate.js";
import { scratch, trial } from "./rows.js";

function bench(line: string, cwd = scratch()): Promise<{ code: unknown; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    execFile(process.execPath, [builtFile("main.js"), ...line.split(" ")], { cwd }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

function adapter(solve: string): string {
  const file = join(scratch(), "adapter.mjs");
  writeFileSync(file, `export default () => ({ name: "mock", integers: true, solve() { ${solve} } });`);
  return file;
}

test("a backend that hangs becomes a row", async () => {
  const measured = await runIsolated(trial({ solver: adapter("for (;;);"), method: "search-lp" }), 1.5);
  expect(measured).toMatchObject({ status: "hung", message: "killed after 1.5 s of fitting" });
});

test("a crash becomes a row, the grid goes on, and a rerun takes both from the journal", async () => {
  const folder = scratch();
  const solvers = `${adapter("process.exit(7);")},highs`;
  const line = `run --sizes n3-m10-k10 --methods search-lp --solvers ${solvers} --time-limit 60 --format json`;
  const first = await bench(line, folder);
  expect(first.code).toBe(0);
  const [crashed, good] = JSON.parse(first.stdout).results;
  expect(crashed.runs).toMatchObject([{ status: "crashed", message: "ended with exit code 7" }]);
  expect(good).toMatchObject({ status: "optimal", recheck: "ok", size: good.upperBound });
  expect(good.runs[0].trace.at(-1).best).toBe(good.size);
  expect(good.solverCalls).toBeGreaterThan(0);
  expect(good.peakMegabytes).toBeGreaterThan(0);

  const saved = (name: string) => readFileSync(join(folder, "bench-results/run", name), "utf8");
  expect(saved("results.csv").trim().split("\n")).toHaveLength(3);
  expect(saved("results.md")).toContain("Hardware: ");
  expect(saved("profile-proof.svg")).toMatch(/<svg.*search-lp\/highs/s);
  expect((await bench(line, folder)).stdout).toBe(first.stdout);
});

test("an answer that the reference refutes ends in exit code 1", async () => {
  const folder = scratch();
  cpSync(inRepository("fixtures/small/square"), join(folder, "square"), {
    recursive: true,
    filter: (path) => !path.endsWith(".json"),
  });
  writeFileSync(join(folder, "square/expected.json"), '{"runs": [{"tau": 1, "size": 3}]}');
  const { code, stdout } = await bench("run --cases .", folder);
  expect(code).toBe(1);
  expect(stdout).toMatch(/Wrong answers:\n\n- square tau=1 .* against a size of 3 in the reference/);
});

test.each([
  ["run --solvers higs", /did you mean "highs"/],
  ["run --cases nowhere", /nowhere: this is no folder/],
  ["run --theta 2", /above 0 and at most 1/],
])("%s is refused", async (line, message) => {
  expect(await bench(line)).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
});

test("targets prints each figure beside its target", async () => {
  const folder = scratch();
  await bench("generate n3-m10-k10 --out cases", folder);
  writeFileSync(join(folder, "cases/n3-m10-k10/expected.json"), '{"runs": [{"tau": 9, "size": 3, "proved": true}]}');
  const { code, stdout } = await bench("targets --cases cases --only 1,2", folder);
  expect(code).toBe(0);
  expect(stdout).toMatch(/\| all +\| 1 of 1, of which 0 beat it +\| met /);
  expect(stdout).toMatch(/\| at least 50 times +\| no such case +\| not judged /);
});

test("targets times a proof on one thread and on two", async () => {
  const { code, stdout } = await bench("targets --only 4 --proof-sizes n3-m10-k10 --repeats 1");
  expect(code).toBe(0);
  expect(stdout).toMatch(/\| n3-m10-k10 \| +3 \| +(\d) \| +\1 (\| +[\d.]+ ){3}\|/);
});

test("a grid gives the same answer through a queue, and never shows the password", async ({ skip }) => {
  skip(spawnSync("redis-server", ["--version"]).status !== 0, "redis-server is not installed");
  const { url, stop } = await startRedis();
  onTestFinished(stop);
  const line = `run --sizes n3-m10-k10 --methods search --solvers highs --time-limit 60 --format json --queue ${url}`;
  const { stdout, stderr } = await withWorkers(url, 1, () => bench(line));
  const { size } = await runIsolated(trial(), 100);
  expect(JSON.parse(stdout).results[0].runs).toMatchObject([
    { place: "queue", status: "optimal", size, recheck: { verdict: "ok" } },
  ]);
  expect(stdout + stderr).not.toContain(new URL(url).password);
});

test("scale compares each fit with a forward solve, and checks its cost", async () => {
  const folder = scratch();
  const { code, stdout } = await bench("scale --variables 20,40 --rows 12", folder);
  expect(code).toBe(0);
  expect(stdout).toMatch(/\| +20 \| +40 \|/);
  const { results } = JSON.parse(readFileSync(join(folder, "bench-results/scale/scale.json"), "utf8"));
  expect(results.map(({ variables }) => variables)).toEqual([20, 40]);
  for (const { fit, distanceRatio } of results) {
    expect(fit.megabytes).toBeGreaterThan(10);
    expect(distanceRatio).toBeLessThanOrEqual(1.001);
  }
});

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { highsAdapter, preloading, qio, root, scratch, slowClock, start } from "./qio.js";

const model = join(root, "examples/bakery/model.lp");
const decisions = join(root, "examples/bakery/decisions.csv");
const changing = join(root, "examples/bakery/changing.csv");
const square = ["model.lp", "observations.csv"].map((name) => join(root, "fixtures/small/square", name));
const prose = (text: string) => text.replace(/\s+/g, " ");

describe("qio fit", () => {
  test("saves the document that --json prints", async () => {
    const cwd = scratch();
    const { code, stdout, stderr } = await qio(["fit", model, decisions, "--json", "--out", "fit.json"], { cwd });
    expect([code, stderr]).toEqual([0, ""]);
    expect(readFileSync(join(cwd, "fit.json"), "utf8")).toBe(stdout);
    const fit = JSON.parse(stdout);
    expect(fit).toMatchObject({ status: "optimal", dimension: 0, theta: 0.75, autoTau: true });
    for (const [name, value] of Object.entries({ sourdough: 60, baguettes: 80, croissants: 90, buns: 40 })) {
      expect(fit.decision[name]).toBeCloseTo(value, 6);
    }
  });

  test("passes its flags on", async () => {
    const cwd = scratch({ "known.lp": "dear: sourdough - 1.5 baguettes >= 0\n" });
    const flags =
      "--theta 0.5 --tau 6 --norm 2 --scale spread --criterion count --cost-norm inf --cost-limits known.lp";
    const fit = JSON.parse((await qio(["fit", model, decisions, "--json", ...flags.split(" ")], { cwd })).stdout);
    expect(fit).toMatchObject({ theta: 0.5, tau: 6, norm: "2", scale: "spread", criterion: "count", costNorm: "inf" });
    expect(fit.costLimits).toMatchObject([{ name: "dear" }]);
    expect(fit.cost.sourdough).toBeGreaterThanOrEqual(1.5 * fit.cost.baguettes - 1e-9);
  });

  test("reads standard input, under the reading flags", async () => {
    const input = "x1|2,0|2,2|2,2|2\nx2|2,3|2,3|2,0|2\n";
    const flags = ["--delimiter", "|", "--decimal", "comma", "--transpose", "--json"];
    const fit = JSON.parse((await qio(["fit", square[0], "-", ...flags], { input })).stdout);
    expect(fit.observations[1].values).toEqual({ x1: 2.2, x2: 2.3 });
    expect(fit.decision).toEqual({ x1: 2.5, x2: 2.5 });
  });

  test("a small job loads neither piscina nor a queue", async () => {
    const env = preloading(`process.on("exit", () => console.error(JSON.stringify(Object.keys(require.cache))));`);
    const small = await qio(["fit", ...square, "--threads", "4"], { env });
    expect(small.code).toBe(0);
    expect(small.stderr).not.toMatch(/piscina|bullmq|ioredis/);
    // The same probe does see piscina once threads start.
    const threaded = await qio(["fit", ...bigBakery(), "--group-by", "shop"], { env });
    expect(threaded.stderr).toMatch(/piscina/);
    expect(threaded.stderr).not.toMatch(/bullmq|ioredis/);
  });

  test("Ctrl-C reaches a synchronous solve of the mip method, and what was found is printed", async () => {
    const cwd = scratch({
      "stuck.mjs": `
        import { existsSync, writeFileSync } from "node:fs";
        import highs from "${pathToFileURL(highsAdapter)}";
        export default async () => {
          const inner = await highs();
          return { name: "stuck", integers: true, async solve(program, options) {
            if (program.integers?.length && !existsSync("solving")) {
              writeFileSync("solving", "");
              while (!options.signal.aborted);
            }
            return inner.solve(program, options);
          } };
        };`,
    });
    const flags = ["--method", "mip", "--tau", "4", "--solver", "./stuck.mjs", "--time-limit", "1000", "--json"];
    const { child, finished } = start(["fit", ...bigBakery(changing), ...flags], { cwd });
    await vi.waitUntil(() => existsSync(join(cwd, "solving")), { timeout: 60_000 });
    child.kill("SIGINT");
    const { code, stdout } = await finished;
    expect(code).toBe(130);
    expect(JSON.parse(stdout)).toMatchObject({ method: "mip", stopped: "interrupted" });
  });

  test("a second Ctrl-C ends a run that ignores the first", async () => {
    const cwd = scratch({
      "deaf.mjs": `
        import { writeFileSync } from "node:fs";
        export default () => { writeFileSync("solving", ""); for (;;); };`,
    });
    const { child, finished } = start(["fit", ...bigBakery(), "--method", "mip", "--solver", "./deaf.mjs"], { cwd });
    await vi.waitUntil(() => existsSync(join(cwd, "solving")), { timeout: 60_000 });
    const pressing = setInterval(() => child.kill("SIGINT"), 200);
    expect((await finished.finally(() => clearInterval(pressing))).signal).toBe("SIGINT");
  });
});

/** The bakery's rows four times over, which is past the size that stays on one thread. */
function bigBakery(table = decisions): string[] {
  const [header, ...rows] = readFileSync(table, "utf8").trim().split("\n");
  const folder = scratch({ "big.csv": [header, ...rows, ...rows, ...rows, ...rows].join("\n") });
  return [model, join(folder, "big.csv")];
}

describe("the summary", () => {
  test("the demo names the gains, the binding limits and the odd days", async () => {
    const { code, stdout } = await qio(["demo"], { cwd: scratch(), env: slowClock() });
    expect(code).toBe(0);
    expect(stdout).toMatch(/variable +gain +lowest +highest +best decision +data's median/);
    expect(stdout).toMatch(/baguettes +0\.4 +0 +1\.5 +80 +80\n/);
    expect(stdout).toMatch(/buns = 150 .*school fair\n.*oven repair\n/);
    for (const words of ["oven <= 420", "buns >= 40", "2 outliers, beyond twice the tolerance", "Verdict: good."]) {
      expect(prose(stdout)).toContain(words);
    }
  });

  test("noise-free rows get plain distances", async () => {
    const { stdout } = await qio(["fit", square[0], "-"], { input: "x1,x2\n2.5,2.5\n2.5,2.5\n2.5,2.5\n1,2\n" });
    expect(prose(stdout)).toContain("3 of 4 rows match one best decision exactly");
    expect(stdout).toMatch(/line +distance +most unlike the fit\n +5 +1\.5 +x1 = 1\n/);
  });

  test("rows with their own limits show how often each binds", async () => {
    const { stdout } = await qio(["fit", model, changing]);
    expect(prose(stdout)).toContain("in what share of the rows that fit");
    expect(prose(stdout)).toContain("buns >= 40 (100%)");
    expect(stdout).toContain("hot cross buns");
  });

  test("with no fit, the exit code is 3 and the tau that it offers works", async () => {
    const refused = await qio(["fit", ...square, "--tau", "0.1"]);
    expect(refused.code).toBe(3);
    expect(refused.stdout).toMatch(/^No fit exists/);
    const [, tau] = /--tau ([\d.]+),/.exec(refused.stdout)!;
    expect((await qio(["fit", ...square, "--tau", tau])).code).toBe(0);
  });

  test("a long model still fits one screen", async () => {
    const names = Array.from({ length: 60 }, (_, j) => `food_${j}`);
    const row = (noise: number) => names.map((_, j) => (j % 3 === 0 ? 5 - noise : noise)).join(",");
    const cwd = scratch({
      "model.lp": `Minimize\n obj:\nSubject To\n all: ${names.join(" + ")} <= 1000\nBounds\n${names.map((name) => ` ${name} <= 5\n`).join("")}End\n`,
      "days.csv": [names, ...[0, 0.1, 0.1, 0.2, 2].map(row)].join("\n"),
    });
    const { stdout } = await qio(["fit", "model.lp", "days.csv"], { cwd, env: slowClock() });
    expect(prose(stdout)).toContain("40 variables at their lower bound");
    expect(stdout).toMatch(/and \d\d more variables/);
    const lines = stdout.trimEnd().split("\n");
    expect(lines.length).toBeLessThanOrEqual(30);
    expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(100);
  });
});

describe("qio solve", () => {
  test("gives the optimum by name", async () => {
    const input = "Maximize\n obj: 3 a + 2 b\nSubject To\n both: a + b <= 4\nBounds\n a <= 1\nEnd\n";
    const { code, stdout } = await qio(["solve", "-", "--json"], { input });
    expect([code, JSON.parse(stdout)]).toEqual([0, { status: "optimal", objective: 9, decision: { a: 1, b: 3 } }]);
  });

  test.each([
    [" low: a >= 2\n high: a <= 1\n", /^Infeasible.*"low" is at least 2 and "high" is at most 1/],
    [" low: a >= 2\n", /^Unbounded/],
  ])("exits with 3 where there is no optimum", async (rows, message) => {
    const { code, stdout } = await qio(["solve", "-"], { input: `Maximize\n obj: a\nSubject To\n${rows}End\n` });
    expect(code).toBe(3);
    expect(stdout).toMatch(message);
  });
});

test("qio path gives the smallest tau for each size", async () => {
  const path = JSON.parse((await qio(["path", ...square, "--theta", "0.5", "--json"])).stdout);
  expect(path.tauBySize).toEqual([expect.closeTo(0.2, 6), expect.closeTo(0.5, 6)]);
  expect(path.proved).toEqual([true, true]);
  expect((await qio(["path", ...square, "--theta", "0.5"])).stdout).toMatch(
    /1 +0\.2 +yes +#+\n +2 +0\.5 +yes +#{40}\n/,
  );
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { highsAdapter, qio, root, scratch } from "./qio.js";

const cwd = join(root, "examples/transshipment");
const network = ["--nodes", "nodes.csv", "--arcs", "arcs.csv"];

test("runs with no arguments, and parts what is proved from what is open", async () => {
  const { code, stdout } = await qio(["transshipment"]);
  expect(code).toBe(0);
  expect(stdout).toContain("simulated flows");
  expect(stdout).toMatch(
    /A +0\.00 +Plant 1 > Store 4\n.*\n.*\n +Proved: A is preferred to B and C\. Left open: B or C\./,
  );
});

test("predicts the example's flows, and explains a demand that cannot be met", async () => {
  const { stdout } = await qio(["transshipment", "flows.csv", ...network, "--predict", "demands.csv"], { cwd });
  expect(stdout).toMatch(/Leeds->York +50 +120/);
  expect(stdout.replace(/\s+/g, " ")).toContain(
    "the demand of London exceeds the capacity of Derby->London and Rugby->London",
  );
});

test("prints nothing but the plans when asked to", async () => {
  const { stdout } = await qio(["transshipment", "flows.csv", ...network, "--plans", "-"], { cwd });
  expect(stdout.trim().split(/\r?\n/).slice(1)).toEqual([
    "usual demand,90,110,160,200,160,90,110,0,0,0,160,0,110,0,0,160,optimal,1",
  ]);
});

test.each(["--plans", "--save-fit"])("says so where %s takes the place of the JSON", async (flag) => {
  const { code, stderr } = await qio(["transshipment", "flows.csv", ...network, flag, "-", "--json"], { cwd });
  expect(code).toBe(0);
  expect(stderr).toContain("the JSON is not printed");
});

test("learns a simulated stream online, and skips it the second time", async () => {
  const folder = scratch();
  const simulation = ["transshipment", "--simulate", "8", "--per-period", "3", "--out", "flows.csv"];
  expect(await qio(simulation, { cwd: folder })).toMatchObject({ code: 0, stderr: "" });
  expect(readFileSync(join(folder, "flows.csv"), "utf8").trim().split("\n")).toHaveLength(25);
  const learn = async () =>
    JSON.parse((await qio(["transshipment", "flows.csv", "--state", "s.json", "--json"], { cwd: folder })).stdout);
  const [first, second] = [await learn(), await learn()];
  expect(first.online.measures).toHaveLength(8);
  expect(second.online).toEqual({ ...first.online, measures: [] });
  expect(second.routes).toEqual(first.routes);
});

describe("a run with a state that fails after the learning has begun", () => {
  /** Gives the folder once the solver has given out, some periods into the stream. */
  async function afterFailure(edit = (flows: string) => flows) {
    const { stdout: flows } = await qio(["transshipment", "--simulate", "20", "--per-period", "3"]);
    const cwd = scratch({
      "flows.csv": edit(flows),
      "failing.mjs": `
        import highs from "${pathToFileURL(highsAdapter)}";
        export default async () => {
          const inner = await highs();
          let calls = 0;
          return { name: "failing", integers: true, solve(program, options) {
            if (++calls > 200) throw new TypeError("out of luck");
            return inner.solve(program, options);
          } };
        };`,
    });
    const failed = await qio([...learning, "--solver", "./failing.mjs"], { cwd });
    expect(failed).toMatchObject({ code: 1, stderr: expect.stringContaining("out of luck") });
    return cwd;
  }
  const learning = ["transshipment", "flows.csv", "--state", "s.json", "--tau", "0.2", "--json"];

  test("keeps the periods that it had learned", async () => {
    const { online } = JSON.parse((await qio(learning, { cwd: await afterFailure() })).stdout);
    expect(online.periods).toBe(20);
    expect(online.measures.length).toBeLessThan(20);
  });

  test("keeps none that have no name, since the next run would learn them again", async () => {
    const cwd = await afterFailure((flows) => flows.replace(/^[^,]*,/gm, ""));
    expect(JSON.parse((await qio(learning, { cwd })).stdout).online.periods).toBe(60);
  });
});

test.each([
  [network, "needs a table of flows"],
  [network.slice(0, 2), "--nodes and --arcs go together"],
  [["--noise", "1"], "--noise applies only with --simulate"],
  [["flows.csv"], 'flows.csv:1: "demand York" is no arc, supplier or demand of this network'],
])("refuses %j", async (flags, message) => {
  expect(await qio(["transshipment", ...flags], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

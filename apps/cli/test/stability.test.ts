import { expect, test } from "vitest";
import { qio } from "./qio.js";

const square = ["fit", "fixtures/small/square-outlier/model.lp", "fixtures/small/square-outlier/observations.csv"];
const saved = async (...flags) => (await qio([...square, "--theta", "0.8", "--json", ...flags])).stdout;

test("stability prints plain numbers, with their labels beside them", async () => {
  const { code, stdout } = await qio(["stability", "-", "--json", "--estimate"], { input: await saved("--tau", "1") });
  const result = JSON.parse(stdout);
  expect(code).toBe(0);
  expect(result).toMatchObject({
    forward: 0.5,
    inverseBound: 1,
    margin: 0.5,
    notes: { inverseBound: { label: "lower bound" } },
  });
  expect(result.inverseEstimate).toBeGreaterThan(1);
});

test("an auto fit is judged at twice its tau, unless --tau says otherwise", async () => {
  const input = await saved();
  expect((await qio(["stability", "-"], { input })).stdout).toMatch(/at tau = 1\..*margin +0\.5 \(exact\).*twice/s);
  expect((await qio(["stability", "-", "--tau", "2"], { input })).stdout).toMatch(/margin +1\.5 \(exact\)/);
});

test("the summary shows the cheap measures, unless the fit is poor", async () => {
  const summary = async (...rows) => {
    const input = ["x1,x2", ...rows, "2.2,0.3"].join("\n");
    const { stdout } = await qio(["fit", square[1], "-", "--theta", "0.8", "--tau", "1"], { input });
    return stdout.replace(/\s+/g, " ");
  };
  const atTheCorner = await summary("2.4,2.5", "2.5,2.3", "2.6,2.4", "2.5,2.6");
  expect(atTheCorner).toMatch(/^Verdict: good.*total shift of 0\.8 /);
  const wellInside = await summary("1.6,1.7", "1.7,1.6", "1.7,1.7", "1.6,1.6");
  expect(wellInside).toMatch(/^Verdict: poor/);
  expect(wellInside).not.toContain("Stability");
});

test("a fit without a cost is refused", async () => {
  const { code, stderr } = await qio(["stability", "-"], { input: await saved("--tau", "0.01") });
  expect([code, stderr]).toEqual([2, expect.stringContaining("no cost")]);
});

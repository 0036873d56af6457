import { checkConformance } from "@quantile-io/solver/conformance";
import { glpk } from "@quantile-io/solver-glpk";
import { highs } from "@quantile-io/solver-highs";
import { jslp } from "@quantile-io/solver-jslp";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import yalps from "../../../examples/adapter/yalps.js";

/** A busy machine makes any solver late, so that outcome alone fails no test here. */
function expectConforming({ passed, results, summary }) {
  const late = results.filter(({ outcome }) => outcome === "late");
  expect(
    results.filter(({ allowed }) => !allowed),
    summary,
  ).toEqual(late);
  expect(passed).toBe(late.length === 0);
}

describe("adapters", () => {
  it.each([highs, glpk, jslp])("$name answers every check that it supports", async (start) => {
    const report = await checkConformance(await start());
    expectConforming(report);
    const others = report.results.filter(({ outcome }) => outcome !== "right" && outcome !== "late");
    const lapses = { highs: [], glpk: ["trap: a near miss", "warm starts"], jslp: ["warm starts"] };
    expect(others.map(({ name }) => name)).toEqual(lapses[start.name]);
  });

  it("passes the example adapter", async () => {
    expectConforming(await checkConformance(yalps()));
  });
});

describe("faulty adapters", async () => {
  const sound = await jslp();
  const linear = { ...sound, integers: false };
  const altered = (change, base = linear) => ({
    ...base,
    solve: async (program, options) => change(await sound.solve(program, options), program),
  });
  const negated = (weights) => weights?.map((weight) => -weight);
  const costless = (program) => ({ ...program, cost: Array.from(program.cost, () => 0) });
  const ignore = () => {};

  it.each([
    ["always throws", "failed", "basic: an equality", { ...linear, solve: () => Promise.reject(new Error("no")) }],
    ["always stops", "failed", "basic: an equality", altered(() => ({ status: "stopped" }))],
    ["always says infeasible", "failed", "basic: an equality", altered(() => ({ status: "infeasible" }))],
    ["loses its points", "failed", "basic: an equality", altered((a) => ({ ...a, x: a.x?.map(() => 0) }))],
    [
      "ignores the cost",
      "wrong",
      "basic: two inequalities",
      { ...linear, solve: async (program) => ({ ...(await sound.solve(costless(program))), duals: undefined }) },
    ],
    ["negates its duals", "wrong", "multipliers: an equality", altered((a) => ({ ...a, duals: negated(a.duals) }))],
    ["negates its rays", "wrong", "multipliers: rows that conflict", altered((a) => ({ ...a, ray: negated(a.ray) }))],
    [
      "calls a search optimal when time ran out",
      "wrong",
      "time limit: a long search",
      {
        ...sound,
        solve: async (program, options) =>
          program.cost.length === 62 && program.integers.length > 0
            ? { status: "optimal", x: allMisses(program) }
            : sound.solve(program, options),
      },
    ],
    [
      "ignores changes to a loaded program",
      "wrong",
      "warm starts",
      {
        ...linear,
        load: (program) => ({
          setCost: ignore,
          setColumnLimits: ignore,
          setRowLimits: ignore,
          dispose: ignore,
          solve: () => sound.solve(program),
        }),
      },
    ],
    [
      "hangs",
      "late",
      "time limit: a large LP",
      { ...linear, solve: (program) => (program.cost.length === 200 ? new Promise(ignore) : sound.solve(program)) },
    ],
  ])("fails one that %s", async (_, outcome, name, solver) => {
    // A pause of the machine must not use up the 50 ms of that check before the adapter that hangs is asked.
    if (outcome === "late") vi.useFakeTimers({ toFake: ["performance"] });
    onTestFinished(() => void vi.useRealTimers());
    const { passed, results, summary } = await checkConformance(solver);
    expect(passed).toBe(false);
    expect(results.find((result) => result.name === name)).toMatchObject({ outcome, allowed: false });
    expect(summary).toContain(`${outcome}: ${name}`);
  });

  it("lists the checks that an adapter does not support", async () => {
    const report = await checkConformance(linear);
    expectConforming(report);
    expect(report.results.find(({ name }) => name === "basic: general integers")?.outcome).toBe("unsupported");
  });
});

/** The feasible point of the market split that picks nothing. */
function allMisses({ cost, rows }) {
  const x = Array.from(cost, () => 0);
  for (const [i, row] of rows.entries()) x[50 + 2 * i] = row.lower;
  return x;
}

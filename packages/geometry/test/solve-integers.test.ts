import { defineModel } from "@quantile-io/core";
import { solve } from "@quantile-io/geometry";
import { readModel, writeModel } from "@quantile-io/io";
import { glpk } from "@quantile-io/solver-glpk";
import { highs } from "@quantile-io/solver-highs";
import { jslp } from "@quantile-io/solver-jslp";
import { describe, expect, test } from "vitest";

const backends = [await highs(), await glpk(), await jslp()];
const workshop = defineModel({
  sense: "maximize",
  objective: { tables: 5, chairs: 4, polish: 0.25 },
  variables: { tables: { integer: true }, chairs: { integer: true }, polish: { upper: 1.5 } },
  constraints: {
    wood: { coefficients: { tables: 6, chairs: 4 }, upper: 24 },
    hours: { coefficients: { tables: 1, chairs: 2, polish: 1 }, upper: 6 },
  },
});
const single = (row) =>
  defineModel({ objective: { x: -1 }, variables: { x: { integer: true } }, constraints: { row } });

/** Too large for the search over verified LPs, so that the backend's own search answers. */
function switches(bigM) {
  const names = Array.from({ length: 600 }, (_, k) => [`on${k}`, `x${k}`]);
  return defineModel({
    objective: Object.fromEntries(
      names.flatMap(([on, x]) => [
        [on, 1],
        [x, 1],
      ]),
    ),
    variables: Object.fromEntries(
      names.flatMap(([on, x]) => [
        [on, { upper: 1, integer: true }],
        [x, {}],
      ]),
    ),
    constraints: Object.fromEntries(names.map(([on, x]) => [x, { coefficients: { [x]: 1, [on]: -bigM }, upper: 0 }])),
  });
}

describe.each(backends)("on $name", (solver) => {
  test.each(["lp", "mps", "json"])("solves a mixed model from %s, and its relaxation", async (format) => {
    const model = await readModel(writeModel(workshop, { format }));
    const decision = { tables: 4, chairs: 0, polish: 1.5 };
    expect(await solve(model, { solver })).toEqual({ status: "optimal", objective: 20.375, decision });
    expect((await solve(model, { solver, relax: true })).objective).toBeCloseTo(21, 9);
  });

  test("tells conflicting limits from limits that only whole numbers cannot meet", async () => {
    const odd = await solve(single({ coefficients: { x: 2 }, equal: 3 }), { solver });
    expect(odd).toEqual({ status: "infeasible", conflict: [] });
    expect((await solve(single({ coefficients: { x: 2 }, upper: -3 }), { solver })).conflict).toHaveLength(2);
    expect(await solve(single({ coefficients: { x: 2 }, lower: 3 }), { solver })).toEqual({ status: "unbounded" });
  });

  test("sees a miss by one unit beside large coefficients", async () => {
    const { decision } = await solve(single({ coefficients: { x: 3e7 }, upper: 6e7 - 1 }), { solver });
    expect(decision).toEqual({ x: 1 });
  });

  test("warns where the backend's search cannot be trusted", async () => {
    const [tame, wide] = [await solve(switches(100), { solver }), await solve(switches(1e6), { solver })];
    expect([tame.objective, tame.warnings, wide.objective]).toEqual([0, undefined, 0]);
    expect(wide.warnings).toEqual(solver.name === "highs" ? undefined : [expect.stringContaining(solver.name)]);
  });
});

test("a search that ran out of time gives its best decision and bound, and is not called optimal", async () => {
  const slow = {
    name: "slow",
    integers: true,
    solve: async ({ cost, integers }) =>
      integers?.length ? { status: "stopped", x: [3, 1, 1], bound: 4.2 * cost[0] } : { status: "stopped" },
  };
  expect(await solve({ ...workshop, objectiveConstant: 100 }, { solver: slow, timeLimit: 60 })).toEqual({
    status: "stopped",
    decision: { tables: 3, chairs: 1, polish: 1 },
    objective: 119.25,
    bound: 121,
  });
});

import { defineModel } from "@quantile-io/core";
import { solve } from "@quantile-io/geometry";
import { highs } from "@quantile-io/solver-highs";
import { expect, test } from "vitest";

const solver = await highs();
const bakery = (constraints = {}, factor = 1) =>
  defineModel({
    sense: "maximize",
    objective: { loaves: 3 * factor, buns: factor },
    variables: { loaves: { upper: 4 }, buns: {} },
    constraints: {
      oven: { coefficients: { loaves: 2 / factor, buns: 1 / factor }, upper: 12 / factor },
      ...constraints,
    },
  });

test.each([1, 1e-12, 1e12])(
  "finds the optimum in the model's own sense, with coefficients of size %d",
  async (factor) => {
    const result = await solve({ ...bakery({}, factor), objectiveConstant: factor }, { solver });
    expect(result).toMatchObject({ status: "optimal", decision: { loaves: 4, buns: 4 } });
    expect(result.objective / factor).toBeCloseTo(17, 9);
  },
);

test("an empty region gets a conflict with nothing to spare", async () => {
  const model = bakery({
    idle: { coefficients: { loaves: 1, buns: 1 }, lower: 1 },
    order: { coefficients: { buns: 1 }, equal: 13 },
  });
  const { status, conflict } = await solve(model, { solver });
  expect(status).toBe("infeasible");
  expect(conflict.map(({ name, side }) => `${name} ${side}`).sort()).toEqual([
    "loaves lower",
    "order lower",
    "oven upper",
  ]);
});

test("a conflict is left as it stands once the solve is stopped", async () => {
  const model = bakery({ order: { coefficients: { buns: 1 }, equal: 13 } });
  const run = async (stopAfter) => {
    const stop = new AbortController();
    let calls = 0;
    const counting = {
      name: "counting",
      integers: false,
      async solve(program, options) {
        const answer = await solver.solve(program, options);
        if (++calls === stopAfter) stop.abort();
        return answer;
      },
    };
    const { status, conflict } = await solve(model, { solver: counting, signal: stop.signal });
    return { status, conflict, calls };
  };
  const [whole, stopped] = [await run(Infinity), await run(2)];
  expect(stopped).toEqual({ ...whole, calls: 2 });
  expect(whole.calls).toBeGreaterThan(2);
});

test.each([
  ["crossed limits", { crossed: { coefficients: { buns: 1 }, lower: 3, upper: 2 } }, 2],
  ["a row with no terms", { crossed: { coefficients: {}, lower: 3 } }, 1],
])("%s conflict alone", async (_, constraints, sides) => {
  const { conflict } = await solve(bakery(constraints), { solver });
  expect(conflict.map(({ name }) => name)).toEqual(Array(sides).fill("crossed"));
});

test("says when the objective is unbounded", async () => {
  expect(await solve({ ...bakery(), constraints: [] }, { solver })).toEqual({ status: "unbounded" });
});

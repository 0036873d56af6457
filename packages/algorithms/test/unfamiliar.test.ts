import { defineModel } from "@quantile-io/core";
import { highs } from "@quantile-io/solver-highs";
import { expect, test } from "vitest";
import { fit, unfamiliarConditions } from "../src/index.js";

test("a limit that is left at the model's own is far from rows that all had another", async () => {
  const model = defineModel({
    sense: "maximize",
    variables: { x: { lower: 0, upper: 4 }, y: { lower: 0 } },
    constraints: { oven: { coefficients: { x: 1, y: 1 }, upper: 100 } },
  });
  const rows = [6, 7, 8].map((rhs) => ({ values: { x: 4, y: rhs - 4 }, limits: { oven: { rhs } } }));
  const found = await fit(model, rows, { solver: await highs() });
  expect(unfamiliarConditions(found, [{}, { limits: { oven: { upper: 7 } } }])).toEqual([
    [{ name: "oven.rhs", value: 100, lowestSeen: 6, highestSeen: 8 }],
    [],
  ]);
});

test("an equation's right-hand side is named once", async () => {
  const model = defineModel({
    variables: { wind: { upper: 30 }, gas: {} },
    constraints: { load: { coefficients: { wind: 1, gas: 1 }, equal: 100 } },
  });
  const found = await fit(model, [{ values: { wind: 30, gas: 70 } }], { solver: await highs() });
  expect(unfamiliarConditions(found, [{ limits: { load: { rhs: 50 } } }])).toEqual([
    [{ name: "load.rhs", value: 50, lowestSeen: 100, highestSeen: 100 }],
  ]);
});

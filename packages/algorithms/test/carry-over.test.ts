import { predict, unfamiliarConditions } from "@quantile-io/algorithms";
import { defineModel } from "@quantile-io/core";
import { highs } from "@quantile-io/solver-highs";
import { expect, test } from "vitest";

const solver = await highs();
const choiceOf = (...names) =>
  defineModel({
    variables: Object.fromEntries(names.map((name) => [name, {}])),
    constraints: { one: { coefficients: Object.fromEntries(names.map((name) => [name, 1])), equal: 1 } },
  });
const fit = {
  status: "feasible",
  model: choiceOf("car", "bus"),
  tight: [],
  cost: { car: 18, bus: 24 },
  weights: { minutes: 1, fare: 2 },
  terms: { attributes: ["minutes"], attributeTable: { fare: { car: 4, bus: 2 } }, features: [], constants: "none" },
  observations: [{ values: { car: 1, bus: 0 }, attributes: { minutes: { car: 10, bus: 20 } } }],
};
const model = choiceOf("bus", "tram", "car");
const attributes = { minutes: { car: 10, bus: 20, tram: 12 } };

test("a new variable is priced by its attributes, and the others keep theirs", async () => {
  const withFare = (tram) => predict(fit, { solver, model, attributes, attributeTable: { fare: { tram } } });
  expect(await withFare(2)).toMatchObject({ objective: 16, decision: { bus: 0, tram: 1, car: 0 } });
  expect(await withFare(5)).toMatchObject({ objective: 18, decision: { car: 1 } });
  expect(unfamiliarConditions(fit, [{ attributes }], { model })).toEqual([[]]);
});

test("an attribute table changes the amounts of the fit's own variables", async () => {
  expect(await predict(fit, { solver, attributeTable: { fare: { car: 9 } } })).toMatchObject({ objective: 24 });
});

test.each([
  [fit, { attributes }, "Give its attributes with `attributeTable`"],
  [fit, { attributes, attributeTable: { fares: { tram: 1 } } }, 'lacks "fare"'],
  [fit, { attributeTable: { fare: {} } }, '"tram" has no attributes'],
  [{ ...fit, terms: { ...fit.terms, constants: "all" } }, { attributes }, "fit again with `constants: none`"],
])("a new variable with no known cost is refused (%#)", async (from, options, message) => {
  await expect(predict(from, { solver, model, ...options })).rejects.toThrow(message);
});

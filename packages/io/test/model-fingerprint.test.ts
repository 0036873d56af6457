import { defineModel } from "@quantile-io/core";
import { modelFingerprint } from "@quantile-io/io";
import { expect, test } from "vitest";

const total = { coefficients: { x: 1, y: 1 / 3 }, upper: 4 };
const model = defineModel({ variables: { x: {}, y: {} }, constraints: { total } });
const [x, y] = model.variables;
const [row] = model.constraints;

test("a model's fingerprint stays what stored lines hold, however the model is written", () => {
  const rewritten = {
    ...{ ...model, name: "other", objective: { x: 2 }, variables: [y, { ...x, integer: false }] },
    constraints: [{ ...row, coefficients: { y: 0.333333333333, x: 1 } }],
  };
  expect([model, rewritten].map(modelFingerprint)).toEqual(["minimize-df156af459c21ff4", "minimize-df156af459c21ff4"]);
});

test.each([
  { sense: "maximize" },
  { variables: [x, { ...y, upper: 9 }] },
  { variables: [x, { ...y, integer: true }] },
  { constraints: [{ ...row, upper: 4.001 }] },
  { constraints: [{ ...row, coefficients: { x: 1 / 3, y: 1 } }] },
  { constraints: [] },
])("it changes with %j", (change) => {
  expect(modelFingerprint({ ...model, ...change })).not.toBe(modelFingerprint(model));
});

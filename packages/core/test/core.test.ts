import { applyLimits, defineModel, InputError, SolverError } from "@quantile-io/core";
import { checkModel, checkObservations, percent, quorumOf, suggest, vectorOf } from "@quantile-io/core/internal";
import { describe, expect, test } from "vitest";

const model = defineModel({
  variables: { loaves: { upper: 4 }, buns: {}, oven: { lower: null } },
  constraints: {
    oven: { coefficients: { loaves: 2, buns: 1 }, upper: 12 },
    order: { coefficients: { buns: 1 }, equal: 3 },
    flour: { coefficients: { loaves: 1 }, lower: 1, upper: 5 },
  },
});

test("a defined model is plain JSON, with variables nonnegative unless freed", () => {
  expect(JSON.parse(JSON.stringify(model))).toEqual(model);
  expect(model.variables.map(({ lower, upper }) => [lower, upper])).toEqual([
    [0, 4],
    [0, null],
    [null, null],
  ]);
  expect(defineModel({ variables: { x: { lower: -Infinity, upper: Infinity } } }).variables).toEqual([
    { name: "x", lower: null, upper: null },
  ]);
});

test.each([
  [{ variables: [] }, "no variables"],
  [{ sense: "min" }, "the sense"],
  [{ variables: [...model.variables, model.variables[0]] }, 'two variables are named "loaves"'],
  [{ objective: { loafs: 1 } }, 'did you mean "loaves"?'],
  [{ objective: { loaves: Number.NaN } }, "NaN"],
  [{ constraints: [{ ...model.constraints[0], upper: Number.NaN }] }, 'constraint "oven" has the limit NaN'],
  [
    { variables: Array.from({ length: 200_001 }, (_, j) => ({ name: `x${j}`, lower: 0, upper: 1 })) },
    "which is the limit",
  ],
])("a malformed model is refused (%#)", (change, message) => {
  expect(() => checkModel({ ...model, ...change })).toThrow(message);
});

describe("limits", () => {
  test("rhs moves a row's one limit, or both of an equality", () => {
    const { constraints } = applyLimits(model, { oven: { rhs: 10 }, order: { rhs: 5 } });
    expect(constraints.map(({ lower, upper }) => [lower, upper])).toEqual([
      [null, 10],
      [5, 5],
      [1, 5],
    ]);
  });

  test("a prefix tells a row from a variable, null lifts a limit, and other coefficients stay", () => {
    const changed = applyLimits(model, {
      "bound:oven": { lower: 2 },
      "row:oven": { coefficients: { buns: 3 } },
      loaves: { upper: null },
    });
    expect(changed.variables.map(({ lower, upper }) => [lower, upper])).toEqual([
      [0, null],
      [0, null],
      [2, null],
    ]);
    expect(changed.constraints[0].coefficients).toEqual({ loaves: 2, buns: 3 });
  });

  test.each([
    [{ oven: { upper: 1 } }, 'write "row:oven" or "bound:oven"'],
    [{ flour: { rhs: 1 } }, "two limits"],
    [{ buns: { rhs: 1 } }, "is a variable"],
    [{ flowr: { lower: 1 } }, 'did you mean "flour"?'],
    [{ order: { rhs: Number.NaN } }, "finite"],
    [{ order: { rhs: 1, upper: 2 } }, "keep one"],
    [{ order: { max: 1 } }, 'no limit "max"'],
    [{ order: 4 }, "must look like"],
    [null, "must look like"],
  ])("%j is refused", (limits, message) => {
    expect(() => applyLimits(model, limits)).toThrow(message);
  });
});

test.each([
  [[], "no decisions"],
  [[[1, 2, 3]], "observation 1: give its values by variable name"],
  [[{ values: { buns: Number.NaN }, line: 7 }], 'line 7: "buns" is NaN'],
  [[{ values: { buns: "2" } }], '"buns" is 2'],
  [[{ values: { bun: 1 } }], 'did you mean "buns"?'],
  [[{ values: { buns: 1 }, limits: null }], "observation 1: limits must look like"],
  [[{ values: { buns: 1 }, tau: -1 }], "its tau is -1"],
  [[{ values: { buns: 1 }, limits: { flour: { rhs: 1 } }, line: 3 }], 'line 3: "flour" has two limits'],
])("malformed observations are refused (%#)", (observations, message) => {
  expect(() => checkObservations(model, observations)).toThrow(message);
});

test("the quorum is not pushed up by rounding", () => {
  expect([quorumOf(0.28, 25), quorumOf(0.75, 5), quorumOf(1, 3), quorumOf(1e-12, 3)]).toEqual([7, 4, 3, 1]);
});

test("only all reads as 100%, and only none as 0%", () => {
  expect([0, 0.004, 0.994, 0.996, 1].map(percent)).toEqual(["0%", "under 1%", "99%", "over 99%", "100%"]);
});

test("only a near name is suggested", () => {
  expect([suggest("Milk ", ["meat", "milk"]), suggest("x", ["y"]), suggest("person", ["loaves"])]).toEqual([
    '; did you mean "milk"?',
    "",
    "",
  ]);
});

test("errors name their place, and are recognised from another copy of the package", () => {
  expect(new InputError("bad", { file: "days.csv", line: 14 }).message).toBe("days.csv:14: bad");
  const foreign = Object.assign(new Error("failed"), { name: "SolverError", code: "solver" });
  expect([foreign instanceof SolverError, foreign instanceof InputError, new Error("") instanceof SolverError]).toEqual(
    [true, false, false],
  );
});

test("a wide row's vector follows the model's order, and a change to the row once it is checked again", () => {
  const names = Array.from({ length: 200 }, (_, j) => `x${j}`);
  const wide = defineModel({ variables: Object.fromEntries(names.map((name) => [name, {}])) });
  const values = { x7: 7, x8: null, x2: 2 };
  const listed = (known) => names.map((name) => known[name] ?? Number.NaN);
  checkObservations(wide, [{ values: { x0: 1 } }, { values }]);
  vectorOf(wide, values).fill(0);
  expect([...vectorOf(wide, values)]).toEqual(listed({ x2: 2, x7: 7 }));
  const reversed = { ...wide, variables: wide.variables.toReversed() };
  expect([...vectorOf(reversed, values)]).toEqual(listed({ x2: 2, x7: 7 }).reverse());

  values.x7 = 70;
  checkObservations(wide, [{ values }]);
  expect([...vectorOf(wide, values)]).toEqual(listed({ x2: 2, x7: 70 }));
});

import { fit, tauPath } from "@quantile-io/algorithms";
import { defineModel, InputError } from "@quantile-io/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { designOf } from "../src/rows/design.js";
import { runs, smallProblems, withChanges } from "./small-problems.js";
import { found, solver } from "./worlds.js";

const square = defineModel({ variables: { x: { upper: 4 }, y: { upper: 4 } } });
const corners = [
  [0.1, 0.1],
  [0.2, 0.1],
  [0.1, 0.2],
  [3.9, 3.8],
];
const labelled = (cells, name = "n") =>
  corners.map(([x, y], k) => ({ values: { x, y }, labels: { [name]: cells[k] }, line: k + 2 }));
const repeated = (rows, weights) => rows.flatMap((row, k) => Array(weights[k]).fill(row));
const weighted = (rows, weights, unit = 1) => rows.map((row, k) => ({ ...row, weight: unit * weights[k] }));

test.each([
  ["one region", smallProblems, {}],
  ["one region, in spreads", smallProblems, { scale: "spread" }],
  ["a shared face of changing limits", withChanges(smallProblems, true), { faces: "shared" }],
])("in the exact search of %s, a weight is the row given as many times", async (_, problems, more) => {
  const weights = fc.array(fc.constantFrom(1, 1, 2, 3, 7), { minLength: 6, maxLength: 6 });
  const property = fc.asyncProperty(problems, weights, fc.boolean(), async (problem, counts, isAuto) => {
    const { model, observations, theta, tau } = problem;
    const outcome = async (rows) => {
      try {
        const result = await fit(model, rows, { solver, theta, tau: isAuto ? "auto" : tau, timeLimit: 600, ...more });
        return [result.status, result.size, result.tau?.toFixed(5)];
      } catch (error) {
        if (error instanceof InputError) return "refused";
        throw error;
      }
    };
    const expected = await outcome(repeated(observations, counts));
    expect(await outcome(weighted(observations, counts, isAuto ? 1 : 1 / 3))).toEqual(expected);
  });
  await fc.assert(property, runs(15));
});

test("a column of weights is found in any case, moves the fit, and is recorded", async () => {
  const result = await found(square, labelled(["1", "0", "1,5", "12"], "Row Count"), { weightColumn: "row_count" });
  expect(result).toMatchObject({ decision: { x: 4, y: 4 }, quorum: 1, weightColumn: "Row Count" });
  expect(result.observations.map(({ weight }) => weight)).toEqual([1, 1.5, 12]);
  expect(result.warnings).toContain("Skipped 1 of the rows, whose weight is 0.");
});

test("the tau path weighs rows", async () => {
  const { tauBySize } = await tauPath(square, weighted(labelled([]), [1, 1, 1, 12]), { solver });
  expect(tauBySize[0]).toBeCloseTo(0.1);
});

test.each([
  ["-2", "which is negative"],
  ["", "has no value here"],
  ["NA", "has no value here"],
  ["two", "which is not a number"],
])("a weight of %j is refused at its line", async (cell, reason) => {
  const refusal = await fit(square, labelled(["1", "1", cell, "1"]), { solver, weightColumn: "n" }).catch((e) => e);
  expect(refusal.reason).toContain(reason);
  expect(refusal.place.line).toBe(4);
});

test("a method that cannot weigh rows says so", async () => {
  const options = { solver, weightColumn: "n", method: "classical" };
  await expect(fit(square, labelled(["1", "1", "1", "5"]), options)).rejects.toThrow("cannot weigh rows");
});

test.each([
  ["Survey weight", true],
  ["rowCount", true],
  ["n", true],
  ["county", false],
  ["day", false],
])("an unused column %j is pointed out: %s", async (name, isWarned) => {
  const { warnings } = await found(square, labelled(["1", "1", "1", "5"], name));
  expect(warnings.some((warning) => warning.includes("`weightColumn`"))).toBe(isWarned);
});

test("blocks join copies of a row and one person's rows, but not people who once agree", () => {
  const row = (x, who) => ({ values: { x, y: 1 }, labels: { who } });
  const rows = [row(1, "Ann Lee"), row(2, " ann  lee"), row(1, "Bo"), row(3, "BO"), row(2, "Cy"), row(1, "Cy")];
  expect([...designOf([...rows, { values: { y: 1, x: 3 } }], {}).blocks]).toEqual([0, 1, 0, 2, 1, 0, 2]);
  const { blocks, people } = designOf(rows, { personColumn: "who" });
  expect([...people]).toEqual([0, 0, 1, 1, 2, 2]);
  expect([...blocks]).toEqual([0, 0, 1, 1, 0, 0]);
});

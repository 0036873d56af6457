import { fit } from "@quantile-io/algorithms";
import { InputError } from "@quantile-io/core";
import { highs } from "@quantile-io/solver-highs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { runs, smallProblems } from "./small-problems.js";

const solver = await highs();
const refusal = (error) => {
  if (error instanceof InputError) return { status: "refused" };
  throw error;
};

const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => change(name, value)));
const times = (limit, factor) => (limit === null ? null : limit * factor);

/** The same problem in other units and from another origin: each variable becomes `shift + unit × value`. */
function inUnits({ model, observations }, unitOf, shift) {
  const moved = (name, value) => (value === null ? null : shift + unitOf(name) * value);
  const constraints = model.constraints.map((row) => {
    const coefficients = mapValues(row.coefficients, (name, value) => [name, value / unitOf(name)]);
    const level = (limit) =>
      limit === null ? null : limit + shift * Object.values(coefficients).reduce((a, b) => a + b);
    return { ...row, coefficients, lower: level(row.lower), upper: level(row.upper) };
  });
  const variables = model.variables.map(({ name, lower, upper }) => ({
    name,
    lower: moved(name, lower),
    upper: moved(name, upper),
  }));
  return {
    model: { ...model, variables, constraints },
    observations: observations.map(({ values }) => ({
      values: mapValues(values, (name, value) => [name, moved(name, value)]),
    })),
  };
}

const withRows = (problem, change) => ({ model: { ...problem.model, constraints: change(problem.model.constraints) } });
const renamed = { x: "__proto__", y: "constructor", z: "a b" };
const rename = (record) => mapValues(record, (name, value) => [renamed[name], value]);
const twins = {
  "rescaling constraints from 1e-6 to 1e6": (problem) =>
    withRows(problem, (rows) =>
      rows.map((row, i) => {
        const factor = [1e6, 1e-6, 7, 1e-3, 1e3][i];
        const coefficients = mapValues(row.coefficients, (name, value) => [name, value * factor]);
        return { ...row, coefficients, lower: times(row.lower, factor), upper: times(row.upper, factor) };
      }),
    ),
  "repeating a constraint": (problem) => withRows(problem, (rows) => [...rows, { ...rows[0], name: "again" }]),
  "renaming variables": ({ model, observations }) => ({
    model: {
      ...model,
      variables: model.variables.map((variable) => ({ ...variable, name: renamed[variable.name] })),
      constraints: model.constraints.map((row) => ({ ...row, coefficients: rename(row.coefficients) })),
    },
    observations: observations.map(({ values }) => ({ values: rename(values) })),
  }),
  "moving far from the origin": (problem) => ({ ...inUnits(problem, () => 1, 1e8) }),
  "a tiny unit": (problem) => ({ ...inUnits(problem, () => 1e-7, 0), tau: problem.tau * 1e-7 }),
  "a huge unit": (problem) => ({ ...inUnits(problem, () => 1e9, 0), tau: problem.tau * 1e9 }),
};

const summary = async ({ model, observations, theta, tau }, options) => {
  const { status, size } = await fit(model, observations, { solver, theta, tau, timeLimit: 600, ...options }).catch(
    refusal,
  );
  return { status, size };
};

test.each(Object.keys(twins))("%s changes neither status nor size", async (name) => {
  const property = fc.asyncProperty(smallProblems, fc.constantFrom("inf", "1", "2"), async (given, norm) => {
    // Off the data's grid, since rounding may decide an exact tie either way once the numbers change.
    const problem = { ...given, tau: given.tau + 0.00123 };
    expect(await summary({ ...problem, ...twins[name](problem) }, { norm })).toEqual(await summary(problem, { norm }));
  });
  await fc.assert(property, runs(40));
});

test("under the spread scale, variables' units from 1e-6 to 1e6 change nothing", async () => {
  const varied = ({ model, observations }) =>
    model.variables.every(
      ({ name }) => new Set(observations.map(({ values }) => values[name]).filter((value) => value !== null)).size > 1,
    );
  const property = fc.asyncProperty(smallProblems.filter(varied), async (given) => {
    const problem = { ...given, tau: given.tau + 0.00123 };
    const twin = { ...problem, ...inUnits(problem, (name) => ({ x: 1e-6, y: 1e6, z: 1 })[name], 0) };
    expect(await summary(twin, { scale: "spread" })).toEqual(await summary(problem, { scale: "spread" }));
  });
  await fc.assert(property, runs(40));
});

// Every claim of every exact method, against brute force. The methods get each problem reordered and with limits
// restated, so neither may change a proved answer. QIO_RUNS=20 is the thorough setting, and
// QIO_THREADS=1 or 2 gives every run that many workers.
import { fit, tauPath } from "@quantile-io/algorithms";
import { runJob } from "@quantile-io/algorithms/internal";
import { defineModel, InputError, SolverError } from "@quantile-io/core";
import { glpk } from "@quantile-io/solver-glpk";
import { highs } from "@quantile-io/solver-highs";
import { jslp } from "@quantile-io/solver-jslp";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bruteForce } from "./brute-force.js";
import { label } from "./cases.js";
import {
  rewritten,
  runs,
  smallProblems,
  withChanges,
  withCostLimits,
  withUnits,
  withWideCoefficients,
} from "./small-problems.js";

const solvers = { highs: await highs(), glpk: await glpk(), jslp: await jslp() };

/** Each kind, and the share of its runs that must end in a proof, so that silence cannot pass. */
const kinds = [
  ["one region", smallProblems, 0.95],
  ["changing limits", withChanges(smallProblems, false), 0.9],
  ["changing matrices", withChanges(smallProblems, true), 0.85],
  ["cost limits", withCostLimits(smallProblems), 0.9],
  ["cost limits and changing limits", withCostLimits(withChanges(smallProblems, false)), 0.9],
  ["cost limits and changing matrices", withCostLimits(withChanges(smallProblems, true)), 0.85],
  ["mixed units", withUnits(fc.oneof(smallProblems, withChanges(smallProblems, true))), 0.7],
  ["coefficients from 1e-5 to 1e7", withWideCoefficients(smallProblems), 0.5],
];

const settings = fc.record({
  backend: fc.constantFrom(...Object.keys(solvers)),
  norm: fc.constantFrom("inf", "1", "2"),
  lpOnly: fc.boolean(),
  order: fc.nat(),
  workers: process.env.QIO_THREADS ? fc.constantFrom(Number(process.env.QIO_THREADS)) : fc.constantFrom(1, 2),
});

/** Two workers that exchange their branches and no-goods after every test, each on its own copy as a thread has. */
const shared = (solver) => ({
  roundWork: 1,
  executor: { concurrency: 2, run: (job) => runJob(structuredClone(job), solver) },
});

/** Each check says whether the method claimed a proof. */
function checksOf(problem, truth, options) {
  const { model, observations, tau } = problem;
  const run = (more) => fit(model, observations, { ...options, ...more });
  const near = (value) => expect.toSatisfy((other) => Math.abs(other - value) <= 1e-5 * (1 + value), `near ${value}`);
  const isProved = ({ status }) => status === "optimal" || status === "infeasible";

  /** The fit is real: its inliers are within tau of its face, and share a cost. */
  const expectReal = ({ tight, observations: fitted, quorum, tau: used }) => {
    const face = tight
      .map(label)
      .filter((side) => truth.inequalities.includes(side))
      .sort();
    const inliers = fitted.filter(({ inlier }) => inlier);
    expect(inliers.length).toBeGreaterThanOrEqual(quorum);
    for (const { line, distance } of inliers) {
      expect(distance).toEqual(near(truth.distance(face, line - 1)));
      expect(distance).toBeLessThanOrEqual(used * (1 + 1e-7) + 1e-7);
    }
    expect(
      truth.hasCost(
        face,
        inliers.map(({ line }) => line - 1),
      ),
    ).toBe(true);
  };

  const largest = (method, criterion) => async () => {
    const result = await run({ method, criterion, tau });
    const [least, most] = [truth.best(criterion, tau * (1 - 1e-9)), truth.best(criterion, tau * (1 + 1e-6))];
    const found = result.tight ? (criterion === "rank" ? result.size : result.tight.length) : 0;
    expect(result.upperBound).toBeGreaterThanOrEqual(least);
    expect(found).toBeLessThanOrEqual(most);
    if (isProved(result)) expect(found).toBeGreaterThanOrEqual(least);
    if (result.tight) expectReal(result);
    if (result.tight && method === "search" && isProved(result) && result.warnings.length === 0) {
      const reached = result.observations
        .flatMap(({ inlier, distance }) => (inlier ? distance : []))
        .sort((a, b) => a - b);
      expect(reached[result.quorum - 1]).toEqual(near(truth.leastTau(criterion, found)));
    }
    if (result.wouldWork?.tau) expect(result.wouldWork.tau).toBeGreaterThan(truth.leastTau("rank", 1) * (1 - 1e-5));
    // Algorithm 1 proves little more than its list.
    return isProved(result) || method === "facets";
  };

  const linear = options.norm !== "2";
  return {
    "search by rank": largest("search", "rank"),
    "search by count": largest("search", "count"),
    facets: largest("facets", "count"),
    ...(linear && { mip: largest("mip", "count"), "dbar-exact": largest("dbar-exact", "count") }),
    async "the least tau"() {
      const result = await run({});
      const size = truth.best("rank", Infinity);
      expect(result.upperBound).toBeGreaterThanOrEqual(size);
      if (isProved(result)) expect(result.size ?? 0).toBe(size);
      if (!result.tight) return isProved(result);
      expectReal(result);
      const least = truth.leastTau("rank", result.size);
      expect(result.tauLowerBound).toBeLessThanOrEqual(least + 1e-5 * (1 + least));
      if (isProved(result)) expect(result.tau).toEqual(near(least));
      return isProved(result);
    },
    async "the tau path"() {
      const { tauBySize, proved } = await tauPath(model, observations, options);
      expect(tauBySize.length).toBeGreaterThanOrEqual(truth.best("rank", Infinity));
      for (const [t, least] of tauBySize.entries())
        if (proved[t]) expect(least).toEqual(near(truth.leastTau("rank", t + 1)));
      return !proved.includes(false);
    },
    async classical() {
      const result = await run({ method: "classical" });
      if (result.status === "optimal") expect(result.loss).toEqual(near(truth.leastLoss()));
      if (result.status === "infeasible") expect(truth.leastLoss()).toBe(Infinity);
      return isProved(result);
    },
  };
}

test.each(kinds)("no proof is false, with %s", { timeout: 3_600_000 }, async (_, problems, leastShare) => {
  let [asked, proved] = [0, 0];
  const property = fc.asyncProperty(problems, settings, async (given, { backend, norm, lpOnly, order, workers }) => {
    const truth = bruteForce(given, norm);
    fc.pre(!truth.isThin);
    const numbered = given.observations.map((observation, k) => ({ ...observation, line: k + 1 }));
    const problem = rewritten({ ...given, observations: numbered }, order);
    const { theta, costLimits } = problem;
    const options = { solver: solvers[backend], faces: "shared", timeLimit: 600, norm, theta, costLimits, lpOnly };
    if (workers === 2) Object.assign(options, shared(options.solver));
    for (const [name, check] of Object.entries(checksOf(problem, truth, options))) {
      try {
        if (await check()) proved++;
        asked++;
      } catch (error) {
        if (error instanceof InputError && (!truth.hasChoice || error.place.input === "costLimits")) return;
        if (!(error instanceof SolverError || error instanceof InputError))
          throw new Error(`${name}: ${error.message}`, { cause: error });
        asked++;
      }
    }
  });
  await fc.assert(property, { ...runs(12), endOnFailure: true });
  expect(proved / asked).toBeGreaterThanOrEqual(leastShare);
});

test("a row that is tight for every supporter does not take a face's cost away", async () => {
  // On y = 0, "ratio" is tight in both regions, but only the cost y lies inside both cones.
  const model = defineModel({
    variables: { x: {}, y: {} },
    constraints: { ratio: { coefficients: { y: -2 }, upper: 0 } },
  });
  const observations = [
    { values: { x: 5, y: 0.4 } },
    { values: { x: 0.1, y: 0.3 }, limits: { ratio: { coefficients: { x: 1 } } } },
  ];
  const options = { solver: solvers.highs, faces: "shared", theta: 1 } as const;
  const tight = [{ kind: "bound", name: "y", side: "lower" }];
  for (const method of ["search", "mip", "dbar-exact", "classical"] as const) {
    const result = await fit(model, observations, { ...options, method, tau: 0.5 });
    expect(result, method).toMatchObject({ status: "optimal", tight, cost: { x: 0, y: 1 } });
  }
  expect((await tauPath(model, observations, options)).tauBySize[0]).toBe(0.4);
});

test("the classical loss leaves out a row whose equalities fix the face", async () => {
  const model = defineModel({
    variables: { x: { lower: null }, y: {} },
    constraints: { line: { coefficients: { x: 1 }, lower: 0, upper: 0 }, cap: { coefficients: { y: 1 }, upper: 9 } },
  });
  const fixed = { values: { x: 0, y: 2 }, limits: { line: { coefficients: { x: 0, y: 1 } } } };
  const observations = [{ values: { x: 0, y: 0.25 } }, { values: { x: 0, y: 0.5 } }, fixed];
  const options = { solver: solvers.highs, method: "classical", theta: 0.5 } as const;
  expect(await fit(model, observations, options)).toMatchObject({ status: "optimal", size: 1, loss: 0.75 });
});

test("no multiple of a rounding error meets a cost limit", async () => {
  // The limit's row is at right angles to both normals, so it is 0 on every cost that has an optimum.
  const model = defineModel({
    sense: "maximize",
    variables: { x: { lower: null }, y: { lower: null }, z: { lower: null } },
    constraints: {
      first: { coefficients: { x: 1, y: 2, z: -2 }, upper: 0 },
      second: { coefficients: { x: 1, y: 1 }, lower: 0 },
    },
  });
  const costLimits = [{ name: "known", coefficients: { x: -2, y: 2, z: 1 }, lower: -2, upper: -1 }];
  const options = { solver: solvers.highs, tau: 1, costLimits };
  for (const order of ["xyz", "xzy", "yxz", "zxy"]) {
    const variables = [...order].map((name) => model.variables.find((variable) => variable.name === name));
    const result = await fit({ ...model, variables }, [{ values: { x: 0, y: 0, z: 0 } }], options);
    expect(result.status, order).toBe("infeasible");
  }
});

test("a rank that hides in the product of two tiny coefficients is not proved away", async () => {
  const model = defineModel({
    variables: { x: { lower: null }, y: {}, z: { lower: null } },
    constraints: {
      first: { coefficients: { x: 0.02, y: -2e6 }, lower: -2 },
      second: { coefficients: { x: 2e6, y: 1, z: 1e-4 }, lower: -1 },
    },
  });
  const result = await fit(model, [{ values: { x: 0, y: 0, z: 0 } }], { solver: solvers.highs });
  expect(result.upperBound).toBe(3);
});

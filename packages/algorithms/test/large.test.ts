import { fit, predict } from "@quantile-io/algorithms";
import { defineModel, type FoundFit, type Model, type Observation, sizeLimits } from "@quantile-io/core";
import { reachOf, seededRandom } from "@quantile-io/core/internal";
import { costRanges, solve } from "@quantile-io/geometry";
import { Hull, Polyhedron } from "@quantile-io/geometry/internal";
import { highs } from "@quantile-io/solver-highs";
import { stability } from "@quantile-io/stability";
import { describe, expect, test } from "vitest";
import { generate } from "../../../apps/bench/src/generator.js";
import { network, noisyCopies } from "../../../apps/bench/src/scale/network.js";
import { Dataset } from "../src/forward/dataset.js";
import { taskOf } from "../src/forward/task.js";
import { betterFirstWeights } from "../src/learned/first-weights.js";
import { columnsOutOfBounds } from "../src/verdict/bounds.js";

const solver = await highs();
const NO_TIME = 1e-9;
const [ARCS, NODES] = [1200, 300];
const model = network(ARCS, 3);
const names = model.variables.map(({ name }) => name);

async function optimumOf(of: Model) {
  const best = await solve(of, { solver });
  if (best.status !== "optimal") throw new Error(best.status);
  return best.decision;
}

const truth = await optimumOf(model);
const rows = noisyCopies(truth, 20, 3);
const gap = (a, b): number => Math.max(...Object.keys(a).map((name) => Math.abs(a[name] - b[name])));
const quorumGap = (decision, among: readonly Observation[] = rows): number =>
  among.map(({ values }) => gap(decision, values)).sort((a, b) => a - b)[Math.ceil(0.75 * among.length) - 1];
const fitted = (await fit(model, rows, { solver, timeLimit: 600 })) as FoundFit;

describe("a large sparse model", () => {
  test("is held sparsely", () => {
    expect(Hull.isSparse(new Polyhedron(model).region)).toBe(true);
  });

  test("gets a vertex about as near as the true one, which is its cost's optimum", async () => {
    // A connected network's balances have one rank fewer than it has nodes.
    expect(fitted).toMatchObject({ size: ARCS - NODES + 1, dimension: 0, quality: { verdict: "good" } });
    expect(fitted.tau).toBeCloseTo(quorumGap(fitted.decision), 6);
    expect(fitted.tau).toBeLessThan(1.2 * quorumGap(truth));
    expect(fitted.tauLowerBound).toBeLessThanOrEqual(quorumGap(truth));
    expect(gap(await optimumOf({ ...model, objective: fitted.cost }), fitted.decision)).toBeLessThan(1e-6);
    expect(await predict(fitted, { solver })).toMatchObject({ status: "optimal" });
  });

  test("is not warned of a column that chance puts below its bound in most rows", () => {
    const idle = names.find((name) => truth[name] === 0)!;
    const below = (count: number) =>
      Array.from({ length: 40 }, (_, k) => ({ values: { ...truth, [idle]: (k < count ? -1 : 1) * (0.21 + k / 400) } }));
    expect(columnsOutOfBounds(model, below(33))).toEqual([]);
    expect(columnsOutOfBounds(model, below(40))).toEqual([expect.stringContaining(idle)]);
  });

  test("is proved with exact rows", async () => {
    const exact = await fit(model, [{ values: truth }, { values: truth }], { solver, timeLimit: 600 });
    expect(exact).toMatchObject({ status: "optimal", tau: 0 });
  });

  test("under a tau that no vertex meets, gets the face that the rows share", async () => {
    const dearer = names.map((name, j) => [name, model.objective[name] + (j % 7 === 0 ? 3 : 0)]);
    const other = await optimumOf({ ...model, objective: Object.fromEntries(dearer) });
    const shared = model.variables.filter(({ name, lower, upper }) =>
      [lower, upper].some((bound) => [truth, other].every((decision) => Math.abs(decision[name] - bound!) < 1e-6)),
    );
    const both = [{ values: truth }, { values: other }];
    const wider = (await fit(model, both, { solver, tau: 1e-5, theta: 1, timeLimit: 600 })) as FoundFit;
    expect(wider.dimension).toBeGreaterThan(0);
    expect(wider.tight.map(({ name }) => name)).toEqual(shared.map(({ name }) => name));
  });

  test("under a tau that the region itself does not meet, is infeasible, with a tau that would work", async () => {
    const none = await fit(model, rows, { solver, tau: 0.01, timeLimit: 600 });
    expect(none).toMatchObject({ status: "infeasible", wouldWork: { tau: expect.closeTo(fitted.tau, 1) } });
  });

  test("leaves its implied equalities out of the size and the tight limits", async () => {
    const closed = { name: "closed", coefficients: { spare1: 1, spare2: 1 }, lower: null, upper: 0 };
    const spares = ["spare1", "spare2"].map((name) => ({ name, lower: 0, upper: null }));
    const wider = { ...model, variables: [...model.variables, ...spares], constraints: [...model.constraints, closed] };
    const exact = [{ values: { ...truth, spare1: 0, spare2: 0 } }];
    const result = (await fit(wider, exact, { solver, timeLimit: 600 })) as FoundFit;
    expect(result.size).toBe(fitted.size);
    expect(result.tight.filter(({ name }) => !names.includes(name))).toEqual([]);
  });

  test("with no time for one solve is unknown, and says why", async () => {
    const never = { name: "slow", integers: false, solve: () => ({ status: "stopped" }) as const };
    const result = await fit(model, rows, { solver: never, timeLimit: NO_TIME });
    expect(result).toMatchObject({ status: "unknown", stopped: "time-limit" });
  });

  test("is ranged from the variable that weighs most, until it is interrupted", async () => {
    const ending = new AbortController();
    let solves = 0;
    const counted = {
      ...solver,
      load: undefined,
      solve: (program, options) => {
        if (++solves > 30) ending.abort();
        return solver.solve(program, options);
      },
    };
    const { ranges, per, stopped } = await costRanges(fitted, {
      solver: counted,
      timeLimit: 600,
      signal: ending.signal,
    });
    const weights = reachOf(model, rows).map((reach, j) => reach * Math.abs(fitted.cost[names[j]]));
    expect(Object.keys(ranges)[0]).toBe(per);
    expect(weights[names.indexOf(per)]).toBe(Math.max(...weights));
    expect(stopped).toBe("interrupted");
  });

  test("has ranges and stability that say what there was no time for", async () => {
    expect(await costRanges(fitted, { solver, timeLimit: NO_TIME })).toMatchObject({
      ranges: {},
      stopped: "time-limit",
    });
    expect(await stability(fitted, { solver, timeLimit: NO_TIME })).toMatchObject({
      forward: expect.closeTo(fitted.tau, 6),
      notes: { forwardBound: { label: "unfinished" } },
      stopped: "time-limit",
    });
  });

  test("gets the pull of its near limits in place of unfinished weights, but not of good ones", async () => {
    const dataset = new Dataset(
      model,
      rows.filter(({ values }) => gap(truth, values) < 1),
      { relax: true },
    );
    const positions = dataset.observations.map((_, k) => [k]);
    const task = (await taskOf(dataset, positions, { solver, costLimits: [], random: seededRandom(0) }))!;
    const costs = Float64Array.from(names, (name) => model.objective[name]);
    expect(await betterFirstWeights(task, costs)).toBeUndefined();
    const pull = (await betterFirstWeights(task, costs.toReversed()))!;
    const decision = await optimumOf({
      ...model,
      objective: Object.fromEntries(names.map((name, j) => [name, pull[j]])),
    });
    expect(names.filter((name) => Math.abs(decision[name] - truth[name]) < 1e-6).length).toBeGreaterThan(0.8 * ARCS);
  });

  test("past the limit is refused before any solve", async () => {
    const variables = Array.from({ length: sizeLimits.variables + 1 }, (_, j) => ({
      name: `x${j}`,
      lower: 0,
      upper: 1,
    }));
    const huge = { ...defineModel({ variables: { x0: {} } }), variables };
    await expect(fit(huge, [{ values: { x0: 1 } }], { solver })).rejects.toThrow(/more than 200,000 variables/);
  });
});

describe("with no time left", () => {
  const small = generate({ variables: 8, constraints: 30, observations: 40 });
  const shifted = (by: number) => ({ [small.model.constraints[0].name]: { lower: null, upper: 1e3 + by } });
  const varying = small.observations.map((row, k) => ({ ...row, limits: shifted(k % 5) }));

  test.each([
    ["the search", small.observations, {}],
    ["the Euclidean norm", small.observations, { norm: "2" }],
    ["counting", small.observations, { criterion: "count" }],
    ["cost limits", small.observations, { nonnegative: true }],
    ["mip", small.observations, { method: "mip" }],
    ["dtilde", small.observations, { method: "dtilde" }],
    ["the learner", varying, {}],
    ["shared faces", varying, { faces: "shared" }],
  ] as const)("an automatic tau still gives a fit: %s", async (_, observations, options) => {
    const result = (await fit(small.model, observations, { solver, timeLimit: NO_TIME, ...options })) as FoundFit;
    expect(result.status).toMatch(/^(feasible|optimal)$/);
    expect(result.observations.filter(({ inlier }) => inlier).length).toBeGreaterThanOrEqual(result.quorum);
  });
});

import { fit } from "@quantile-io/algorithms";
import { runJob } from "@quantile-io/algorithms/internal";
import { defineModel, SolverError } from "@quantile-io/core";
import { normal, seededRandom } from "@quantile-io/core/internal";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, it } from "vitest";
import { label, loadCase } from "./cases.js";

const solver = await highs();

const box = defineModel({
  variables: { x: { upper: 4 }, y: { upper: 4 }, z: { upper: 4 } },
  constraints: {
    total: { coefficients: { x: 1, y: 1, z: 1 }, upper: 10 },
    pair: { coefficients: { x: 2, y: 1 }, upper: 11 },
    mix: { coefficients: { y: 1, z: -1 }, upper: 2 },
  },
});

/** Eight noisy decisions near a corner of the box, each passed through `change`. */
function cloud(seed, change = (row) => row, count = 8) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, k) => {
    const [x, y, z] = [3.4, 3.5, 2.6].map((value) => value + 0.4 * normal(random));
    return change({ values: { x, y, z } }, k, random);
  });
}

const limit = (name, coefficients, lower, upper = null) => ({ name, coefficients, lower, upper });

describe.each([
  ["rows' own tau", (row, _, random) => ({ ...row, tau: 0.3 + random() })],
  ["empty cells", (row, k) => (k % 2 ? row : { values: { ...row.values, ["xyz"[k % 3]]: null } })],
  ["an unobserved variable", undefined, { unobserved: ["z"] }],
  ["varying limits", (row, _, random) => ({ ...row, limits: { total: { rhs: 9.5 + random() } } })],
  ["an empty region", (row, k) => (k === 2 ? { ...row, limits: { total: { rhs: -1 } } } : row)],
  ["a lifted limit", (row, k) => (k === 2 ? { ...row, limits: { pair: { upper: null } } } : row)],
  ["spreads", undefined, { scale: "spread", tau: 2 }],
  ["a limit on the cost", undefined, { costLimits: [limit("order", { x: 1, y: -1 }, 0, null)] }],
  ["a cost held at 0", undefined, { costLimits: [limit("free", { z: 1 }, 0, 0)] }],
  ["a cost held at a value", undefined, { costLimits: [limit("a", { x: 1 }, -3, -3), limit("b", { y: 1 }, -1)] }],
  ["costs that nothing suits", undefined, { nonnegative: true }],
])("with %s", (_, change, more = {}) => {
  it("the exact methods agree with the search, and the others stay below it", async () => {
    for (let seed = 1; seed <= 2; seed++) {
      const norm = seed % 2 ? "inf" : "1";
      const options = { solver, faces: "shared", timeLimit: 100, norm, tau: norm === "1" ? 1.6 : 0.8, ...more };
      const observations = cloud(seed, change);
      const searched = await fit(box, observations, { ...options, criterion: "count" });
      const count = searched.tight?.length ?? 0;
      for (const method of ["mip", "dbar-exact", "dbar", "dtilde", "facets"]) {
        const result = await fit(box, observations, { ...options, method });
        const found = result.tight?.length ?? 0;
        if (method === "mip" || method === "dbar-exact") {
          expect([seed, method, result.status, found]).toEqual([seed, method, searched.status, count]);
        }
        expect(found).toBeLessThanOrEqual(count);
        expect(result.upperBound).toBeGreaterThanOrEqual(count);
      }
    }
  });
});

it("claims no proof where an unobserved variable leaves a slack without a limit", async () => {
  const model = defineModel({
    variables: { x: { upper: 1 }, spare: {} },
    constraints: { cover: { coefficients: { x: 1, spare: 1 }, lower: 5000 } },
  });
  const observations = [0.9, 1, 1.1].map((x) => ({ values: { x } }));
  const result = await fit(model, observations, { solver, method: "mip", tau: 2, unobserved: ["spare"] });
  expect(result).toMatchObject({ status: "feasible", size: 2, upperBound: 3 });
});

describe("where the best basis changes with the limits", () => {
  const model = defineModel({
    sense: "maximize",
    variables: { x: { upper: 8 }, y: { upper: 8 } },
    constraints: { room: { coefficients: { x: 1, y: 1 }, upper: 10 } },
  });
  const day = (rhs, x, y, weight = 1) => ({ values: { x, y }, limits: { room: { rhs, coefficients: { x: weight } } } });
  // x gains more than y, except on the last day.
  const days = [
    day(5, 5.1, 0),
    day(6, 5.9, 0.1),
    day(11, 8, 3.1),
    day(13, 7.9, 5),
    day(12, 8, 2.1, 1.25),
    day(6, 0, 6),
  ];

  it("mip gives each row its own face", async () => {
    const result = await fit(model, days, { solver, method: "mip", tau: 0.2, timeLimit: 100 });
    expect(result).toMatchObject({ status: "optimal", faces: "own", size: 2, upperBound: 2 });
    expect(result.observations.map(({ inlier }) => inlier)).toEqual([true, true, true, true, true, false]);
    expect(result.cost.x).toBeGreaterThan(1.25 * result.cost.y);
    expect(result.cost.y).toBeGreaterThan(0);
  });

  it("mip keeps to cost limits there", async () => {
    const costLimits = [limit("near", { x: 1, y: -1.3 }, null, 0)];
    const { cost } = await fit(model, days, { solver, method: "mip", tau: 0.2, timeLimit: 100, costLimits });
    expect(cost.x / cost.y).toBeGreaterThan(1.25);
    expect(cost.x / cost.y).toBeLessThan(1.3 + 1e-9);
  });

  it.each(["facets", "dbar", "dbar-exact", "dtilde"])("%s points to shared faces", async (method) => {
    await expect(fit(model, days, { solver, method })).rejects.toThrow("`faces: shared`");
  });

  it("classical takes a facet that every row's region has", async () => {
    const result = await fit(model, days, { solver, method: "classical" });
    expect(result.faces).toBe("shared");
    expect(result.tight.map(label)).toEqual(["bound:y:lower"]);
  });

  it("mip finds a shared face across matrices", async () => {
    const result = await fit(model, days.slice(2, 5), { solver, method: "mip", tau: 0.2, faces: "shared" });
    expect(result.tight.map(label)).toEqual(["row:room:upper", "bound:x:upper"]);
  });
});

it("gives the same rows under fixed weights with and without an executor", async () => {
  const jobs = [];
  const executor = {
    concurrency: 2,
    run: (job) => runJob(jobs[jobs.push(structuredClone(job)) - 1], solver),
    close: async () => {},
  };
  const options = { solver, method: "dbar", tau: 1, fixWeightsAfter: 3, timeLimit: 100 };
  const observations = cloud(1, undefined, 40);
  const alone = await fit(box, observations, options);
  expect(alone.size).toBe(3);
  expect(await fit(box, observations, { ...options, executor })).toEqual(alone);
  expect(jobs.map(({ kind, input }) => [kind, input.observations.length])).toEqual([["paper", 18]]);
});

describe.each(["mip", "dbar-exact", "dbar", "dtilde"])("%s, when cut short", async (method) => {
  const { model, observations, expected } = await loadCase("random-5d");
  const { tau, theta, count } = expected.runs.find(
    (each) => each.norm === "inf" && each.count < each.candidates.length,
  );

  it("keeps its first fit and an honest bound after an interrupt", async () => {
    const controller = new AbortController();
    const onProgress = ({ best }) => best > 0 && controller.abort();
    const result = await fit(model, observations, {
      solver,
      method,
      tau,
      theta,
      onProgress,
      signal: controller.signal,
    });
    expect(result).toMatchObject({ status: "feasible", stopped: "interrupted", size: 1 });
    expect(result.upperBound).toBeGreaterThanOrEqual(count);
  });

  it("keeps them after a solver's failure", async () => {
    let broken = false;
    const solve = (...args) => (broken ? Promise.reject(new SolverError("out of order")) : solver.solve(...args));
    const onProgress = ({ phase, best }) => {
      broken = phase === "search" && best > 0;
    };
    const result = await fit(model, observations, { solver: { ...solver, solve }, method, tau, theta, onProgress });
    expect(result).toMatchObject({ status: "feasible", stopped: "solver-failure" });
    expect(result.warnings.join()).toContain("out of order");
    expect(result.upperBound).toBeGreaterThanOrEqual(count);
  });
});

import { fit } from "@quantile-io/algorithms";
import { runJob } from "@quantile-io/algorithms/internal";
import { defineModel, InputError, SolverError } from "@quantile-io/core";
import { normal, seededRandom } from "@quantile-io/core/internal";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, test } from "vitest";
import { generate } from "../../../apps/bench/src/generator.js";
import { label } from "./cases.js";

const solver = await highs();
const square = defineModel({ variables: { x: { upper: 10 }, y: { upper: 10 } } });
const at = (...points) => points.map(([x, y]) => ({ values: { x, y } }));
const corner = at([9, 9.5], [9.5, 9], [10, 10.5], [2, 1]);

describe("the choice of face", () => {
  test("a generous tau still gives the nearest vertex", async () => {
    const result = await fit(square, corner, { solver, tau: 100 });
    expect(result).toMatchObject({ status: "optimal", decision: { x: 10, y: 10 } });
    expect(result.cost).toEqual({ x: expect.closeTo(-Math.SQRT1_2, 9), y: expect.closeTo(-Math.SQRT1_2, 9) });
  });

  test("a tie on the quorum's distance goes to the smaller total, then to the names", async () => {
    const tightOf = async (rows) => (await fit(square, rows, { solver, theta: 1 })).tight.map(label);
    expect(await tightOf(at([4, 0], [6, 0], [6, 0]))).toEqual(["bound:x:upper", "bound:y:lower"]);
    expect(await tightOf(at([4, 0], [6, 0]))).toEqual(["bound:x:lower", "bound:y:lower"]);
  });

  test("noise-free data gives a tau of 0", async () => {
    expect(await fit(square, at([10, 0], [10, 0]), { solver })).toMatchObject({ status: "optimal", tau: 0, size: 2 });
  });

  test("a region with no vertex gets one of its smallest faces, and the decision nearest the data", async () => {
    const strip = defineModel({ sense: "maximize", variables: { x: { upper: 10 }, y: { lower: null } } });
    const result = await fit(strip, corner, { solver, norm: "2" });
    expect(result).toMatchObject({
      status: "optimal",
      tau: 1,
      size: 1,
      dimension: 1,
      cost: { x: 1, y: 0 },
      decision: { x: 10, y: 9.5 },
    });
  });

  test("rows' own tau comes first, and the fit's serves the others", async () => {
    const rows = [{ ...corner[0], tau: 1 }, { ...corner[3], tau: 9 }, corner[2]];
    const result = await fit(square, rows, { solver, theta: 1, tau: 0.5 });
    expect(result).toMatchObject({
      tau: 9,
      size: 2,
      observations: [{ tau: 1, distance: 1 }, { tau: 9, distance: 9 }, { tau: 0.5 }],
    });
  });
});

describe("bad input", () => {
  test.each([
    [{ theta: 0 }, "`theta` is 0"],
    [{ theta: Number.NaN }, "`theta` is NaN"],
    [{ tau: -1 }, "`tau` is -1"],
    [{ norm: 2 }, '`norm` is 2; give one of "inf", "1", "2"'],
    [{ timeLimit: 0 }, "`timeLimit` is 0"],
    [{ seed: 0.5 }, "`seed` is 0.5"],
    [{ maxTight: 1 }, "only with `method: mip`"],
    [{ unobserved: ["z"] }, '"z", which is no variable'],
    [{ solver: undefined }, "`solver` must be a solver"],
  ])("%j is refused", async (options, message) => {
    const failure = await fit(square, corner, { solver, ...options }).catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toContain(message);
  });

  test("an empty region names its conflict", async () => {
    const model = { ...square, constraints: [{ name: "total", coefficients: { x: 1, y: 1 }, lower: 21, upper: null }] };
    await expect(fit(model, corner, { solver })).rejects.toThrow(
      '"total" is at least 21, "x" is at most 10, and "y" is at most 10',
    );
  });

  test("a row keeps its number when an empty one before it is skipped", async () => {
    const [blank, named] = [{ values: { x: null, y: null } }, { ...corner[0], labels: { who: "Ada" } }];
    const rows = [blank, named, { ...corner[1], limits: { x: { lower: 11 } } }, named, named];
    expect((await fit(square, rows, { solver })).warnings).toContainEqual(expect.stringContaining("limits of row 3."));
    await expect(fit(square, rows, { solver, clusters: "auto", clusterBy: "who" })).rejects.toThrow(
      'row 3 has no "who"',
    );
  });

  test("a variable needs a column, unless it is declared unobserved or the equalities fix it", async () => {
    const model = defineModel({ variables: { milk: { upper: 4 }, eggs: { upper: 4 } } });
    const rows = [{ values: { eggs: 4 }, labels: { mlik: "3" } }];
    await expect(fit(model, rows, { solver })).rejects.toThrow('variable "milk"; did you mean "mlik"?');
    expect((await fit(model, rows, { solver, unobserved: ["milk"] })).tau).toBe(0);
    const constraints = [{ name: "sum", coefficients: { milk: 1, eggs: 1 }, lower: 5, upper: 5 }];
    expect((await fit({ ...model, constraints }, rows, { solver })).decision).toEqual({ milk: 1, eggs: 4 });
  });
});

describe("a count under an automatic tau, at a vertex with three tight limits", () => {
  const options = { solver, criterion: "count", timeLimit: 600 };

  test("is not held to the bound of a smaller tau", async () => {
    const model = defineModel({
      variables: { tonnes: {}, grams: { upper: 1 } },
      constraints: {
        room: { coefficients: { tonnes: 1, grams: 4 }, upper: 1000 },
        scales: { coefficients: { grams: 1 }, upper: 1 },
      },
    });
    const random = seededRandom(1);
    const rows = Array.from({ length: 40 }, () => ({
      values: { tonnes: 1004 + 10 * normal(random), grams: 1 + 0.02 * normal(random) },
    }));
    const result = await fit(model, rows, options);
    expect(result).toMatchObject({ status: "feasible", decision: { tonnes: 996, grams: 1 }, tight: { length: 3 } });
    expect(result.upperBound).toBeGreaterThanOrEqual(3);
  });

  test("is not held to a bound on the rank when the solver fails", async () => {
    const model = { ...square, constraints: [{ name: "sum", coefficients: { x: 1, y: 1 }, lower: null, upper: 20 }] };
    const onProgress = ({ phase, best }) => {
      if (phase === "search" && best > 0) throw new SolverError("crashed");
    };
    const result = await fit(model, at([10, 10], [10, 10]), { ...options, onProgress });
    expect(result).toMatchObject({ status: "feasible", stopped: "solver-failure", tight: { length: 3 } });
    expect(result.upperBound).toBeGreaterThanOrEqual(3);
  });
});

describe("a long search", () => {
  const { model, observations } = generate({ variables: 50, constraints: 300, observations: 35 });
  const options = { solver, tau: 3, timeLimit: 100 };

  test("gives its best verified fit when it is interrupted, with an honest bound", async () => {
    const stop = new AbortController();
    const result = await fit(model, observations, {
      ...options,
      signal: stop.signal,
      onProgress: ({ best }) => best > 0 && stop.abort(),
    });
    expect(result).toMatchObject({ status: "feasible", stopped: "interrupted" });
    expect(result.upperBound).toBeGreaterThan(result.size);
    expect(result.observations.filter(({ inlier }) => inlier).length).toBeGreaterThanOrEqual(result.quorum);
  });

  test("is unknown, and never infeasible, when it is stopped before it finds anything", async () => {
    expect(await fit(model, observations, { ...options, signal: AbortSignal.abort() })).toMatchObject({
      status: "unknown",
      stopped: "interrupted",
    });
    expect(await fit(model, observations, { ...options, timeLimit: 1e-6 })).toMatchObject({
      status: "unknown",
      stopped: "time-limit",
    });
  });
});

describe("with an executor", () => {
  const { model, observations } = generate({ variables: 26, constraints: 156, observations: 60 });
  const options = { solver, tau: 2.7, timeLimit: 600, workBeforeThreads: 5e7 };
  const executorThat = (run) => ({
    concurrency: 2,
    jobs: 0,
    close: async () => {},
    run(job) {
      return run(structuredClone(job), this.jobs++);
    },
  });

  test("the answer depends neither on which thread is faster, nor on a thread's failure", async () => {
    const prompt = executorThat((job) => runJob(job, solver));
    const slow = executorThat((job) => new Promise((resume) => setTimeout(resume, 50)).then(() => runJob(job, solver)));
    const first = await fit(model, observations, { ...options, executor: prompt });
    // The first job only warms the thread up.
    expect([first.status, prompt.jobs > 1]).toEqual(["optimal", true]);
    expect(await fit(model, observations, { ...options, executor: slow })).toEqual(first);

    const failing = await fit(model, observations, {
      ...options,
      executor: executorThat(() => Promise.reject(new Error("gone"))),
    });
    expect(failing).toMatchObject({ status: "optimal", size: first.size, warnings: [expect.stringContaining("gone")] });
  });

  test("a short proof sends no job, and gives the fit of one thread", async () => {
    const executor = executorThat((job) => runJob(job, solver));
    const short = { solver, tau: 3, timeLimit: 600 };
    expect(await fit(model, observations, { ...short, executor })).toEqual(await fit(model, observations, short));
    expect(executor.jobs).toBe(0);
  });
});

test.each([
  ["calls everything infeasible", async () => ({ status: "infeasible" })],
  ["returns a point outside", async ({ cost }) => ({ status: "optimal", x: Array.from(cost, () => -1e3) })],
  ["throws", () => Promise.reject(new Error("crashed"))],
])("a solver that %s gives an error and no verdict", async (_, solve) => {
  const faulty = { name: "faulty", integers: false, solve };
  await expect(fit(square, corner, { solver: faulty, lpOnly: true, tau: 1 })).rejects.toThrow(SolverError);
});

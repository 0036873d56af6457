import { fit } from "@quantile-io/algorithms";
import { defineModel, InputError } from "@quantile-io/core";
import { highs } from "@quantile-io/solver-highs";
import { quickStability, stability } from "@quantile-io/stability";
import { describe, expect, test } from "vitest";
import { label, smallCases } from "../../algorithms/test/cases.js";

const solver = await highs();
const patient = { solver, timeLimit: Infinity };
const rows = (...points) => points.map(([x, y, rest]) => ({ values: { x, y }, ...rest }));
const box = defineModel({ variables: { x: { upper: 4 }, y: { upper: 10 } } });
/** Along the edge x = 4, too far apart for any corner. */
const alongEdge = rows([3.9, 3], [3.8, 5], [3.7, 7], [3.9, 6]);
const atCorner = rows([3.9, 9.9], [3.8, 9.9], [3.7, 9.9], [3.6, 9.9]);

describe("inverseBound equals an enumeration's", () => {
  for (const { name, model, observations, expected } of smallCases) {
    const runs = expected.runs.filter((run) => run.optima?.length > 0);
    if (runs.length === 0) continue;
    test(name, async () => {
      for (const { tau, theta, norm, optima } of runs) {
        const result = await fit(model, observations, { solver, tau, theta, norm });
        const chosen = optima.find(({ tight }) => `${tight.toSorted()}` === `${result.tight.map(label).sort()}`);
        expect((await stability(result, patient)).inverseBound).toBeCloseTo(chosen.inverseStabilityBound, 5);
      }
    });
  }
});

describe("forward", () => {
  test.each([
    ["inf", 7, 10.3],
    ["1", 7.3, 10.3],
    ["2", Math.hypot(7, 0.3), 10.3],
  ])("reaches the far end of an edge in the %s norm", async (norm, forward, forwardBound) => {
    const result = await stability(await fit(box, alongEdge, { solver, tau: 0.5, theta: 1, norm }), {
      ...patient,
      estimate: true,
    });
    expect(result.forward).toBeCloseTo(forward, 8);
    expect(result.notes.forward.label).toBe("exact");
    expect(result.forwardBound).toBeCloseTo(forwardBound, 8);
    expect(result.forwardSamples).toHaveLength(50);
    expect(result.forwardEstimate).toBeGreaterThan(6.9);
    expect(result.forwardEstimate).toBeLessThanOrEqual(forward + 1e-8);
  });

  test("is a labelled bound on a wider face, outside the max norm", async () => {
    const prism = defineModel({
      variables: { x: {}, y: {}, z: { upper: 9 } },
      constraints: { total: { coefficients: { x: 1, y: 1 }, upper: 10 } },
    });
    const found = await fit(prism, [{ values: { x: 2, y: 2, z: 9 } }], { solver, tau: 0.1, norm: "2" });
    // The farthest corner is (10, 0), and the box's is (10, 10).
    expect(await stability(found, patient)).toMatchObject({
      forward: expect.closeTo(Math.hypot(8, 8), 8),
      notes: { forward: { label: "upper bound" } },
    });
  });

  test("is unbounded on a ray, unless nobody observed the variable that runs off", async () => {
    const strip = defineModel({ variables: { x: { upper: 4 }, y: { lower: null } } });
    expect(await stability(await fit(strip, alongEdge, { solver, tau: 0.5 }), patient)).toMatchObject({
      forward: null,
      forwardBound: null,
      notes: { forward: { label: "unbounded" }, forwardBound: { label: "unbounded" } },
    });
    const hidden = await fit(strip, alongEdge, { solver, tau: 0.5, unobserved: ["y"] });
    expect(await stability(hidden, patient)).toMatchObject({ forward: 0.3, forwardBound: 0.3 });
  });

  test("follows each row's own limits", async () => {
    const varied = rows(
      [3.9, 3, { limits: { y: { upper: 20 } } }],
      [3.8, 5],
      [5.7, 7, { limits: { x: { upper: 6 } } }],
    );
    const result = await stability(await fit(box, varied, { solver, tau: 0.5, theta: 1, faces: "shared" }), patient);
    expect(result).toMatchObject({
      forward: 17,
      margin: 0.2,
      inverseBound: 0.2,
      notes: { forward: { label: "exact" } },
    });
    expect(result.forwardBound).toBeGreaterThanOrEqual(17);
  });
});

describe("the tau at which shifts are judged", () => {
  test.each([{}, { method: "classical" }])("is twice one that came from the data: %o", async (options) => {
    const found = await fit(box, atCorner, { solver, theta: 1, ...options });
    const { tau, margin, notes } = await stability(found, patient);
    expect([tau, margin]).toEqual([2 * found.tau, expect.closeTo(found.tau, 9)]);
    expect(notes.tau.explanation).toContain("twice");
    expect(quickStability(found, { tau: 1 }).margin).toBeCloseTo(1 - found.tau, 9);
  });

  test("is each row's own, kept in proportion", async () => {
    const own = rows([3.9, 9.9, { tau: 0.15 }], [3.8, 9.9], [3.6, 9.9, { tau: 1 }]);
    const found = await fit(box, own, { solver, tau: 0.3, theta: 0.6 });
    // Two rows must go, and the two with least room have 0.05 and 0.1.
    expect(await stability(found, patient)).toMatchObject({ tau: 1, margin: 0.15, inverseBound: 0.25 });
    expect(quickStability(found, { tau: 2 }).margin).toBeCloseTo(0.2 + 0.4, 9);
  });

  test("may be 0, or too small for the fit", async () => {
    const exact = await fit(box, rows([4, 10], [4, 10]), { solver });
    expect(await stability(exact, { ...patient, estimate: true })).toMatchObject({
      ...{ tau: 0, margin: 0, inverseBound: 0, forward: 0, inverseEstimate: null },
      notes: { inverseEstimate: { label: "undefined" } },
    });
    const noisy = await fit(box, atCorner, { solver });
    expect(await stability(noisy, { ...patient, estimate: true, tau: 0.01 })).toMatchObject({
      margin: 0,
      inverseEstimate: 0,
    });
  });
});

test.each(["mip", "dbar-exact", "dbar", "dtilde"])("a fit by %s measures as the search's does", async (method) => {
  const found = await fit(box, atCorner, { solver, method, tau: 0.5, theta: 1 });
  expect(await stability(found, patient)).toMatchObject({
    forward: 0.4,
    margin: 0.1,
    inverseBound: 0.4,
    forwardBound: 4.4,
  });
});

test("a scaled fit is measured in its spreads", async () => {
  const found = await fit(box, rows([3.9, 4], [3.8, 5], [3.7, 7], [4, 6]), {
    solver,
    tau: 2.5,
    theta: 1,
    scale: "spread",
  });
  const { x, y } = found.spreads;
  const { forward, inverseBound } = await stability(found, { ...patient, tau: 6 });
  expect(found.tight).toEqual([{ kind: "bound", name: "x", side: "upper" }]);
  expect([forward, inverseBound]).toEqual([
    expect.closeTo(Math.max(7 / y, 0.3 / x), 7),
    expect.closeTo(6 - 0.3 / x, 7),
  ]);
});

test("a binding limit whose coefficients vary is no cost, so it gives no inverse bound", async () => {
  const slope = defineModel({
    variables: { x: {}, y: {} },
    constraints: { cap: { coefficients: { x: 1, y: 1 }, upper: 10 } },
  });
  const scaled = { limits: { cap: { rhs: 20, coefficients: { x: 2, y: 2 } } } };
  const same = await fit(slope, rows([5, 4.8], [4, 5.8, scaled]), { solver, tau: 0.5, theta: 1, faces: "shared" });
  expect((await stability(same, patient)).inverseBound).toBeCloseTo(0.4, 8);
  const tilted = { ...same.observations[1], limits: { cap: { coefficients: { x: 1.01 } } } };
  const result = await stability({ ...same, observations: [same.observations[0], tilted] }, patient);
  expect([result.inverseBound, result.notes.inverseBound.label]).toEqual([null, "undefined"]);
});

test("with own faces, the paper's inverse measures say why they are not defined", async () => {
  const varied = [...atCorner, ...rows([5.9, 9.9, { limits: { x: { upper: 6 } } }])];
  const result = await stability(await fit(box, varied, { solver, tau: 0.5, theta: 1 }), {
    ...patient,
    estimate: true,
  });
  expect(result).toMatchObject({ forward: 0.4, margin: 0.1, inverseBound: null, inverseEstimate: null });
  expect(result.notes.inverseBound).toEqual({ label: "undefined", explanation: expect.stringContaining("its own") });
});

test("the margin is only a bound where a face surrounds a partly observed row", async () => {
  const found = await fit(box, [...alongEdge.slice(0, 1), ...rows([null, 5])], {
    solver,
    tau: 0.5,
    theta: 0.5,
    method: "facets",
  });
  expect(found.dimension).toBe(1);
  expect(quickStability(found).notes.margin.label).toBe("lower bound");
});

test("a row that the fit had no time to measure makes the drawn costs' distance a bound", async () => {
  const found = await fit(box, atCorner, { solver, tau: 0.5, theta: 1 });
  const observations = found.observations.with(0, { ...found.observations[0], distance: 0.5, unmeasured: true });
  expect(await stability({ ...found, observations }, { ...patient, estimate: true })).toMatchObject({
    ...{ forward: 0.5, forwardEstimate: 0.5 },
    notes: { forward: { label: "upper bound" }, forwardEstimate: { label: "upper bound" } },
  });
});

test("an interrupted run keeps what costs nothing, and says what is missing", async () => {
  const found = await fit(box, alongEdge, { solver, tau: 0.5, theta: 1 });
  expect(await stability(found, { solver, signal: AbortSignal.abort() })).toMatchObject({
    ...{ margin: 0.2, forward: null, stopped: "interrupted" },
    notes: { forward: { label: "unfinished" } },
  });
});

test("whenever it is interrupted, each number is still what its label says", async () => {
  const varied = alongEdge.map((row, k) => ({ ...row, limits: { y: { upper: 10 + k } } }));
  // A program of bounds alone never reaches the backend, whose calls are counted here.
  const model = { ...box, constraints: [{ name: "far", coefficients: { x: 1, y: 1 }, lower: null, upper: 100 }] };
  const found = await fit(model, varied, { solver, tau: 0.5, theta: 1, faces: "shared" });
  const whole = await stability(found, patient);
  const labels = new Set();
  for (let allowed = 0, stopped = true; stopped; allowed++) {
    const controller = new AbortController();
    let calls = 0;
    const solve = (program) => {
      if (calls++ === allowed) controller.abort();
      return solver.solve(program);
    };
    const result = await stability(found, {
      solver: { name: "counted", solve },
      signal: controller.signal,
      timeLimit: Infinity,
    });
    stopped = result.stopped !== undefined;
    labels.add(result.notes.forward.label);
    if (result.notes.forward.label === "exact") expect(result.forward).toBe(whole.forward);
    expect(result.forward ?? Infinity).toBeGreaterThanOrEqual(whole.forward);
    expect(result.forwardBound ?? Infinity).toBeGreaterThanOrEqual(whole.forwardBound);
    expect(result.inverseBound).toBeLessThanOrEqual(whole.inverseBound);
  }
  expect([...labels]).toEqual(["unfinished", "upper bound", "exact"]);
});

test("bad input is refused", async () => {
  const found = await fit(box, atCorner, { solver });
  const none = await fit(box, rows([2, 5]), { solver, tau: 0.1 });
  const edited = { ...found, tight: [{ kind: "row", name: "gone", side: "lower" }] };
  for (const [subject, options, message] of [
    [none, {}, "has a cost"],
    [found, { tau: -1 }, "`tau`"],
    [found, { seed: 0.5 }, "`seed`"],
    [found, { timeLimit: 0 }, "`timeLimit`"],
    [found, { solver: undefined }, "`solver`"],
    [edited, {}, '"gone"'],
  ]) {
    const error = await stability(subject, { solver, ...options }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  }
});

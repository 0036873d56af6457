import { fitPooled, learn, learnedFit, predict } from "@quantile-io/algorithms";
import { defineModel, InputError } from "@quantile-io/core";
import { Clock, normal, seededRandom } from "@quantile-io/core/internal";
import { costCone } from "@quantile-io/geometry";
import { readLearnerState, writeLearnerState } from "@quantile-io/io";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, it } from "vitest";
import { MOST_PATTERNS, withRow } from "../src/online/patterns.js";
import { label, loadCase } from "./cases.js";

const solver = await highs();
const { model } = await loadCase("transshipment");
const trueCost = {
  p1: 0.2393,
  p2: 0.1496,
  t13: 0.0935,
  t14: 0.1232,
  t23: 0.1141,
  t25: 0.032,
  t34: 0.1615,
  t35: 0.0867,
};
const unusedArcs = ["t13", "t23", "t34", "t35"].map((name) => `bound:${name}:lower`);

/** Under the true cost, each demand is met by its direct arc. */
const optimum = (d4, d5) => ({ p1: d4, p2: d5, t13: 0, t14: d4, t23: 0, t25: d5, t34: 0, t35: 0 });
const demands = (d4, d5) => ({ demand4: { rhs: d4 }, demand5: { rhs: d5 } });

/** Batches of eight noisy decisions, one in ten of them an outlier. */
function stream(count, seed = 1) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, t) => {
    const [d4, d5] = [1.1 * random(), 1.1 * random()];
    const observations = Array.from({ length: 8 }, () => {
      const outlier = random() < 0.1;
      const noisy = ([name, value]) => [name, outlier ? 1.3 * random() : value + 0.03 * normal(random)];
      return { values: Object.fromEntries(Object.entries(optimum(d4, d5)).map(noisy)), limits: demands(d4, d5) };
    });
    return { name: `day ${t + 1}`, observations };
  });
}

describe("on the paper's transshipment network", () => {
  const options = { solver, tau: 0.1, theta: 0.75, timeLimit: 100 };

  it("ends with a cone that holds the true cost, from a state that stays small", async () => {
    const state = await learn(model, stream(600), options);
    expect(state.tight.map(label)).toEqual(unusedArcs);
    expect(state.support).toBeGreaterThan(500);
    expect(state.patterns.length).toBeLessThan(30);

    const result = await learnedFit(state, { solver });
    const cone = await costCone(result, { solver });
    expect(cone.contains(trueCost, { strictly: true })).toBe(true);
    expect(cone.contains({ ...trueCost, t14: 1 })).toBe(false);
    expect((await predict(result, { solver, limits: demands(0.5, 0.25) })).decision).toEqual(optimum(0.5, 0.25));
  });

  it("agrees with the pooled program", async () => {
    const batches = stream(6, 2);
    const pooled = await fitPooled(model, batches, options);
    expect(pooled).toMatchObject({ status: "optimal", method: "mip", faces: "shared", quorum: 36 });
    expect((await learn(model, batches, options)).tight).toEqual(pooled.tight);
  });

  it.each([0.1, undefined])("resumes from its file after every batch, at tau %s", async (tau) => {
    const batches = stream(8);
    let state = await learn(model, [], { ...options, tau });
    for (const batch of batches) {
      state = await learn(model, [batch], {
        solver,
        timeLimit: 100,
        state: await readLearnerState(writeLearnerState(state)),
      });
    }
    expect(state).toEqual(await learn(model, batches, { ...options, tau }));
    expect(state.tight.map(label)).toEqual(unusedArcs);
  });

  it("fixes tau after five batches", async () => {
    const states = [];
    await learn(model, stream(7), { solver, timeLimit: 100, onBatch: (state) => void states.push(state) });
    expect(states.map(({ warmUp }) => warmUp?.length)).toEqual([1, 2, 3, 4, undefined, undefined, undefined]);
    expect(states[6].tau).toBe(states[4].tau);
    expect(states[6].tau).toBeGreaterThan(0.09);
    expect(states[6].tau).toBeLessThan(0.2);
  });

  it("skips what it has learned, and warns where that has changed", async () => {
    const [first, second] = stream(2);
    const state = await learn(model, [first], options);
    const warnings = [];
    const again = [first, { ...second, name: first.name }];
    expect(await learn(model, again, { solver, state, onWarning: (message) => warnings.push(message) })).toBe(state);
    expect(warnings).toEqual([expect.stringContaining('Batch "day 1": Its decisions differ')]);
    const unnamed = await learn(model, [{ observations: first.observations }], { solver, state });
    expect([unnamed.batches, unnamed.learned]).toEqual([2, state.learned]);
  });

  it("stops at the last whole batch", async () => {
    const controller = new AbortController();
    const onBatch = ({ batches }) => void (batches === 2 && controller.abort());
    const state = await learn(model, stream(5), { ...options, onBatch, signal: controller.signal });
    expect(state).toEqual(await learn(model, stream(2), options));
  });

  it("counts a bound that a day's limits force, and leaves out days that offer no choice", async () => {
    const day = (d4, d5) => ({ observations: [{ values: optimum(d4, d5), limits: demands(d4, d5) }] });
    const warnings = [];
    const batches = [day(0, 1), day(0, 0), day(9, 9), { observations: [] }, day(1, 1), day(1, 0)];
    const state = await learn(model, batches, { ...options, theta: 1, onWarning: (message) => warnings.push(message) });
    expect([state.tight.map(label), state.support, warnings.length]).toEqual([unusedArcs, 3, 3]);
    expect((await learnedFit(state, { solver })).tight.map(label)).toEqual(unusedArcs);
  });

  it("refuses another model or other settings, but not another objective", async () => {
    const state = await learn(model, stream(1), options);
    const smaller = { ...model, constraints: model.constraints.slice(1) };
    await expect(learn(smaller, [], { solver, state })).rejects.toThrow('the constraint "supply1" differs');
    for (const setting of [{ tau: 0.2 }, { tau: "auto" }, { theta: 0.5 }, { norm: "1" }, { unobserved: ["p1"] }]) {
      await expect(learn(model, [], { solver, state, ...setting })).rejects.toThrow(
        `leave \`${Object.keys(setting)}\` out`,
      );
    }
    expect(await learn({ ...model, objective: trueCost }, [], { ...options, state })).toBe(state);
    await expect(learn(model, stream(1)[0], options)).rejects.toThrow(InputError);
    await expect(learn(model, stream(1)[0].observations, options)).rejects.toThrow(InputError);
  });
});

it("breaks a batch's tie in favour of the current cone", async () => {
  const strip = defineModel({ variables: { x: { upper: 1 }, y: { upper: 10 } } });
  const at = (x) => ({ observations: [{ values: { x, y: 10 } }] });
  for (const [x, side] of [
    [0, "lower"],
    [1, "upper"],
  ]) {
    const state = await learn(strip, [at(x), at(0.5), at(0.5)], { solver, tau: 0.6, theta: 1 });
    expect(state.tight.map(label)).toEqual([`bound:x:${side}`, "bound:y:upper"]);
  }
});

it.each([null, -100])("counts a bound that one batch's limits force, where the model's lower is %s", async (lower) => {
  const strip = defineModel({ variables: { x: { lower }, y: { upper: 10 } } });
  const within = (lower, upper) => ({
    observations: [{ values: { x: upper, y: 10 }, limits: { x: { lower, upper } } }],
  });
  const state = await learn(strip, [within(3, 3), within(0, 4), within(0, 5)], { solver, tau: 0.1, theta: 1 });
  expect(state.tight.map(label)).toEqual(["bound:x:upper", "bound:y:upper"]);
});

it("has no fit while batches agree on nothing", async () => {
  const line = defineModel({ variables: { x: { upper: 1 } } });
  const batches = [0, 1].map((x) => ({ observations: [{ values: { x } }] }));
  expect(await learnedFit(await learn(line, batches, { solver, tau: 0.1 }), { solver })).toBeNull();
});

it("bounds its patterns without losing the cone or inventing support", async () => {
  const random = seededRandom(1);
  const side = (index) => ({ kind: "bound", name: `x${index}`, side: "lower" });
  let state = await learn(model, [], { solver, tau: 0.1 });
  let holding = 0;
  for (let t = 0; t < 320; t++) {
    const core = random() < 0.9 ? [0, 1, 2] : [0];
    const noise = Array.from({ length: 14 }, (_, j) => j + 3).filter(() => random() < 0.3);
    holding += core.length === 3;
    const pattern = { tight: [...core, ...noise].map(side), count: 1, example: { values: {} } };
    state = await withRow(state, { pattern, forced: [] }, solver, new Clock());
  }
  expect([state.patterns.length, state.tight]).toEqual([MOST_PATTERNS, [0, 1, 2].map(side)]);
  expect(state.support).toBeLessThanOrEqual(holding);
});

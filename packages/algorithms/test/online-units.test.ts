import { learn, learnedFit, predict } from "@quantile-io/algorithms";
import { applyLimits, defineModel } from "@quantile-io/core";
import { normal, seededRandom } from "@quantile-io/core/internal";
import { solve } from "@quantile-io/geometry";
import { readLearnerState, writeLearnerState } from "@quantile-io/io";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, it } from "vitest";
import { label } from "./cases.js";

const solver = await highs();
const options = { solver, timeLimit: 100 };
const mapped = (values, change) =>
  Object.fromEntries(Object.entries(values).map(([name, v]) => [name, change(v, name)]));

/** A concrete mix in tonnes, with each variable multiplied by its entry of `units`. */
function concrete(units = {}) {
  const perUnit = (terms) => mapped(terms, (value, name) => value / (units[name] ?? 1));
  const ranges = {
    sand: [0, 900],
    gravel: [0, 700],
    cement: [0, 400],
    ash: [0, 60],
    fibre: [0.5, 3],
    retarder: [0, 0.4],
  };
  return defineModel({
    objective: perUnit({ sand: 20, gravel: 15, cement: 120, ash: 150, fibre: 2000, retarder: 900 }),
    variables: mapped(ranges, ([lower, upper], name) => ({
      lower: lower * (units[name] ?? 1),
      upper: upper * (units[name] ?? 1),
    })),
    constraints: {
      mass: { coefficients: perUnit({ sand: 1, gravel: 1, cement: 1, ash: 1 }), equal: 1400 },
      strength: { coefficients: perUnit({ cement: 1, ash: 0.6, fibre: 4 }), lower: 250 },
      setting: { coefficients: perUnit({ retarder: 1 }), lower: 0.2 },
    },
  });
}
const binding = [
  "bound:ash:lower",
  "bound:fibre:lower",
  "bound:gravel:upper",
  "row:setting:lower",
  "row:strength:lower",
];

/** Each decision has its own limits and is weighed to 3%. One in twelve is far off. */
async function stream(model, { seed = 1, batches = 10, rows = 6, masses = [1250, 1550] } = {}) {
  const random = seededRandom(seed);
  const all = [];
  for (let k = 0; k < batches * rows; k++) {
    const sides = {
      mass: masses[0] + (masses[1] - masses[0]) * random(),
      strength: 180 + 140 * random(),
      setting: 0.1 + 0.2 * random(),
    };
    const limits = mapped(sides, (rhs) => ({ rhs }));
    const { decision } = await solve(applyLimits(model, limits), { solver });
    const noise = k % 12 === 7 ? 0.5 : 0.03;
    all.push({ limits, values: mapped(decision, (value) => value * (1 + noise * normal(random))) });
  }
  return Array.from({ length: batches }, (_, t) => ({
    name: `${t}`,
    observations: all.slice(t * rows, (t + 1) * rows),
  }));
}

const coneOf = (state) => state.tight.map(label).sort();

describe("with mixed units", async () => {
  const model = concrete();
  const batches = await stream(model);

  it.each([{ seed: 1 }, { seed: 3, batches: 30, rows: 1 }])("needs no settings, with %o", async (shape) => {
    const state = await learn(model, await stream(model, shape), options);
    expect(coneOf(state)).toEqual(binding);
    expect(state.spreads.gravel / state.spreads.fibre).toBeGreaterThan(300);
    const limits = { mass: { rhs: 1500 }, strength: { rhs: 200 }, setting: { rhs: 0.35 } };
    const { decision } = await solve(applyLimits(model, limits), { solver });
    const result = await learnedFit(state, { solver });
    expect(result.spreads).toEqual(state.spreads);
    const predicted = await predict(result, { solver, limits });
    expect(predicted.decision).toEqual(mapped(decision, (value) => expect.closeTo(value, 6)));
  });

  it.each([{ scale: "none" }, { tau: 60 }])("keeps the model's own units with %o", async (setting) => {
    const state = await learn(model, batches.slice(0, 2), { ...options, ...setting });
    expect([state.scale, state.spreads]).toEqual([undefined, undefined]);
    expect(state.tau).toBeGreaterThan(20);
  });

  it("holds only limits that really bind, where the others change from row to row", async () => {
    const state = await learn(model, await stream(model, { masses: [650, 1250] }), options);
    expect(coneOf(state)).toEqual(binding.filter((side) => side !== "bound:gravel:upper"));
  });

  it("learns the same in any units", async () => {
    const random = seededRandom(5);
    const plain = await learn(model, batches, options);
    for (let run = 0; run < Number(process.env.QIO_RUNS ?? 1); run++) {
      const units = mapped(model.objective, () => 10 ** (6 * random() - 3));
      const state = await learn(concrete(units), await stream(concrete(units)), options);
      expect([coneOf(state), state.support]).toEqual([binding, plain.support]);
    }
  });

  it("takes a given tau as a multiple of the noise with `scale: spread`, and resumes from its file", async () => {
    const settings = { ...options, scale: "spread", tau: 4, nonnegative: true };
    let state = await learn(model, [], settings);
    for (const batch of batches) {
      state = await learn(model, [batch], {
        solver,
        timeLimit: 100,
        state: await readLearnerState(writeLearnerState(state)),
      });
    }
    expect(state).toEqual(await learn(model, batches, settings));
    expect([coneOf(state), state.tau, state.warmUp]).toEqual([binding, 4, undefined]);
    await expect(learn(model, [], { solver, state, scale: "none" })).rejects.toThrow("leave `scale` out");
  });

  it("refuses a row's own tau once it measures in spreads that nobody asked for", async () => {
    const state = await learn(model, batches, options);
    const observations = batches[0].observations.map((row) => ({ ...row, tau: 5 }));
    await expect(learn(model, [{ observations }], { solver, state })).rejects.toThrow("has no unit");
  });
});

describe("with cost limits", () => {
  const strip = defineModel({ variables: { x: { upper: 1 }, y: { upper: 10 } } });
  const batches = [1, 2, 3].map(() => ({ observations: [{ values: { x: 0.5, y: 0 } }] }));
  const limit = (name, range) => [
    { name: `${name} limit`, coefficients: { [name]: 1 }, lower: null, upper: null, ...range },
  ];

  it.each([
    [{ nonnegative: true }, "lower", 1],
    [{ costLimits: limit("x", { upper: 0 }) }, "upper", -1],
  ])("takes the face that %j allows", async (setting, side, sign) => {
    const state = await learn(strip, batches, { solver, tau: 0.6, ...setting });
    expect(coneOf(state)).toEqual([`bound:x:${side}`, "bound:y:lower"]);
    const result = await learnedFit(state, { solver });
    expect([Math.sign(result.cost.x), result.costLimits]).toEqual([sign, state.costLimits]);
    expect(await learn(strip, [], { solver, state, ...setting })).toBe(state);
    const other = { costLimits: limit("y", { lower: 1 }) };
    await expect(learn(strip, [], { solver, state, ...other })).rejects.toThrow('without the cost limit "y limit"');
  });
});

import { bindingLimits, checkObjective, compareClusters, fit, unfamiliarConditions } from "@quantile-io/algorithms";
import { applyLimits, clusterFit, defineModel } from "@quantile-io/core";
import { Clock, normal, seededRandom } from "@quantile-io/core/internal";
import { solve } from "@quantile-io/geometry";
import { foldsOf } from "@quantile-io/learner/internal";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, test } from "vitest";
import { designOf } from "../src/rows/design.js";
import { assessQuality } from "../src/verdict/assess.js";

const solver = await highs();

/** Three plants that must meet a demand, with gas counted in `unit`s. */
const plants = (unit = 1) =>
  defineModel({
    variables: { coal: { upper: 60 }, gas: { upper: 50 * unit }, oil: { upper: 40 } },
    constraints: { demand: { coefficients: { coal: 1, gas: 1 / unit, oil: 1 }, lower: 80 } },
  });
function rowsOf(decide, { unit = 1, count = 40, noise = 1 } = {}) {
  const random = seededRandom(3);
  return Array.from({ length: count }, (_, k) => {
    const [coal, gas, oil] = decide(k, random).map((value) => value + noise * normal(random));
    return { values: { coal, gas: gas * unit, oil } };
  });
}
const [merit, rival] = [
  [60, 20, 0],
  [0, 40, 40],
];
const anywhere = (_, random) => [60 * random(), 50 * random(), 40 * random()];
const assess = (found, options) => assessQuality(found, { solver, seed: 0, clock: new Clock(), ...options });

describe("the verdict", () => {
  test.each([
    ["one cost", () => merit, "good", []],
    ["one cost and outliers", (k, random) => (k % 5 ? merit : anywhere(k, random)), "good", []],
    ["rows inside the region", () => [35, 30, 22], "poor", ["missing-limit", "not-linear"]],
    ["random rows", anywhere, "poor", ["scattered"]],
    ["a second cluster of a quarter", (k) => (k % 4 ? merit : rival), "weak", ["two-camps"]],
  ])("on %s", async (_, decide, verdict, causes) => {
    expect((await fit(plants(), rowsOf(decide), { solver })).quality).toMatchObject({ verdict, causes });
  });

  test("names the miss where noisy rows gather off the fit, though copying them gains little", async () => {
    const names = Array.from({ length: 12 }, (_, j) => `x${j}`);
    const each = (of) => Object.fromEntries(names.map((name) => [name, of(name)]));
    const model = defineModel({ variables: each(() => ({ upper: 100 })) });
    const qualityAround = async (level, noise = 18) => {
      const random = seededRandom(2);
      const rows = Array.from({ length: 60 }, () => ({ values: each(() => level + noise * normal(random)) }));
      return (await fit(model, rows, { solver })).quality;
    };
    const inside = await qualityAround(83);
    expect(inside.errors.fit).toBeLessThan(1.5 * inside.errors.guess);
    expect(inside.causes).toEqual(["missing-limit", "not-linear"]);
    expect(inside.reasons.join()).toMatch(/is typically [\d.]+ where the fit gives 100/);

    const wide = await qualityAround(80, 25);
    expect(wide.causes).toEqual(["scattered"]);
    expect(wide.reasons.join()).toMatch(/is typically [\d.]+ where the fit gives 100, as if a limit were missing/);
    for (const noise of [18, 25]) expect((await qualityAround(100, noise)).reasons.join()).not.toMatch(/limit/);
  });

  test("asks for more than a few rows", async () => {
    const { quality } = await fit(
      plants(),
      rowsOf(() => merit, { count: 3 }),
      { solver },
    );
    expect(quality).toMatchObject({ verdict: "weak", causes: ["few-rows"] });
  });

  test("names a limit that the rows break", async () => {
    const { quality } = await fit(
      plants(),
      rowsOf(() => [20, 10, 10]),
      { solver },
    );
    expect(quality.reasons.join()).toMatch(/break "demand" \(typically (39|40)[.\d]* against at least 80\)/);
  });

  test("does not call limits broken that noise alone passes", async () => {
    const names = Array.from({ length: 30 }, (_, j) => `x${j}`);
    const each = (of) => Object.fromEntries(names.map((name) => [name, of(name)]));
    const model = defineModel({
      variables: each(() => ({ lower: -0.01 })),
      constraints: Object.fromEntries(names.map((name) => [`top_${name}`, { coefficients: { [name]: 1 }, upper: 0 }])),
    });
    const random = seededRandom(1);
    const rows = Array.from({ length: 30 }, () => ({ values: each(() => normal(random)) }));
    const { quality } = await fit(model, rows, { solver });
    expect(quality.causes).toContain("scattered");
    expect(quality.causes).not.toContain("broken-limits");
  });

  test("is not good where any cost gives the decision", async () => {
    const model = defineModel({ variables: { x: {}, y: {} } });
    const { quality } = await fit(
      model,
      Array.from({ length: 6 }, (_, k) => ({ values: { x: 0, y: 0 }, labels: { day: `${k}` } })),
      { solver },
    );
    expect(quality).toMatchObject({ verdict: "weak", causes: ["any-cost"] });
  });

  test("has the same errors in any unit", async () => {
    const errors = [];
    for (const unit of [1e-4, 1, 1e4]) {
      errors.push(
        (
          await fit(
            plants(unit),
            rowsOf(() => merit, { unit }),
            { solver, scale: "spread" },
          )
        ).quality.errors,
      );
    }
    for (const name of ["fit", "arbitrary", "guess"])
      for (const one of errors) expect(one[name]).toBeCloseTo(errors[1][name], 5);
  });

  test("goes by held-out forecasts, unless they are a handful", async () => {
    const demand = (k) => 62 + k;
    const rows = rowsOf((k) => [60, demand(k) - 60, 0]).map((row, k) => ({
      ...row,
      limits: { demand: { rhs: demand(k) } },
    }));
    const found = await fit(plants(), rows, { solver });
    const folds = foldsOf(designOf(rows, {}), seededRandom(0));
    const forecasts = folds.flatMap(({ heldOut }, fold) =>
      heldOut.map((row) => ({ row, fold, decision: row % 2 ? { coal: 0, gas: 40, oil: 40 } : null })),
    );
    expect(await assess(found, { heldOut: { folds, forecasts } })).toMatchObject({
      verdict: "poor",
      unseen: true,
      rows: 40,
    });
    expect(await assess(found, { heldOut: { folds, forecasts: forecasts.slice(0, 3) } })).toMatchObject({
      verdict: "good",
      unseen: false,
      rows: 40,
    });
  });

  test("follows each row's own limits", async () => {
    const rows = [];
    for (let k = 0; k < 30; k++) {
      const limits = { demand: { rhs: 20 + 4 * k } };
      rows.push({
        limits,
        values: (await solve({ ...applyLimits(plants(), limits), objective: { coal: 1, gas: 2, oil: 3 } }, { solver }))
          .decision,
      });
    }
    const found = await fit(plants(), rows, { solver });
    expect(found.quality.verdict).toBe("good");
    expect((await assess(found)).reasons).toEqual([
      expect.stringMatching(
        /^On 30 rows that it was fitted to, the fit is exact\. .* the most similar rows, is off by 1\.\d+\.$/,
      ),
    ]);
    expect((await assess({ ...found, cost: { coal: 3, gas: 2, oil: 1 } })).verdict).toBe("poor");
  });

  test("compares choices by their hits", async () => {
    const model = defineModel({
      variables: { bus: {}, car: {}, foot: {} },
      constraints: { one: { coefficients: { bus: 1, car: 1, foot: 1 }, equal: 1 } },
    });
    const rows = Array.from({ length: 40 }, (_, k) => ({
      values: { bus: +(k % 10 > 0), car: +(k % 10 === 0), foot: 0 },
      labels: { day: `${k}` },
    }));
    expect((await fit(model, rows, { solver })).quality).toMatchObject({
      verdict: "good",
      hits: { fit: 0.9, guess: 0.9 },
    });
  });
});

describe("warnings", () => {
  test("uneven noise names the option that helps, unless it is given", async () => {
    const rows = rowsOf(() => merit, { unit: 1000 });
    expect((await fit(plants(1000), rows, { solver })).warnings).toEqual([
      expect.stringMatching(/"gas" varies.*`scale: spread`/),
    ]);
    expect((await fit(plants(1000), rows, { solver, scale: "spread" })).warnings).toEqual([]);
  });

  test("the noisiest variable does not decide for the others", async () => {
    const model = defineModel({
      variables: { tonnes: { upper: 1000 }, grams: { upper: 1 } },
      constraints: { room: { coefficients: { tonnes: 1, grams: 4 }, upper: 1000 } },
    });
    const random = seededRandom(1);
    const rows = Array.from({ length: 40 }, () => ({
      values: { tonnes: 1004 + 20 * normal(random), grams: 1 + 0.02 * normal(random) },
    }));
    const found = await fit(model, rows, { solver });
    expect(found).toMatchObject({
      status: "feasible",
      scale: "none",
      decision: { tonnes: 996, grams: 1 },
      quality: { verdict: "good" },
    });
    expect(found.tauLowerBound).toBeLessThan(found.tau);
  });

  test("a small model's verdict does not rest on which arbitrary costs were drawn", async () => {
    const model = defineModel({
      variables: { tonnes: {}, grams: { upper: 1 } },
      constraints: {
        room: { coefficients: { tonnes: 1, grams: 4 }, upper: 1000 },
        scales: { coefficients: { tonnes: 1, grams: 8 }, upper: 1004 },
      },
    });
    for (let seed = 0; seed < 20; seed++) {
      const random = seededRandom(seed + 1);
      const rows = Array.from({ length: 40 }, () => ({
        values: { tonnes: 996 + 20 * normal(random), grams: 1 + 0.02 * normal(random) },
      }));
      expect(await fit(model, rows, { solver, seed }), `seed ${seed}`).toMatchObject({
        decision: { tonnes: 996, grams: 1 },
        quality: { verdict: "good" },
      });
    }
  });

  test("a column with the wrong sign is named, and noise at a bound is not", async () => {
    const { warnings } = await fit(
      plants(),
      rowsOf(() => [60, -20, 0]),
      { solver },
    );
    expect(warnings).toEqual([expect.stringContaining('"gas" lies below its lower bound of 0 in 100%')]);
  });
});

test("a limit binds only where the rows lie on it", async () => {
  const confirmed = async (point) =>
    Object.fromEntries(
      bindingLimits(
        await fit(
          plants(),
          rowsOf(() => point),
          { solver },
        ),
      ).map(({ name, confirmed }) => [name, confirmed]),
    );
  expect(await confirmed(merit)).toEqual({ demand: true, coal: true, oil: true });
  expect(await confirmed([51, 29, 0])).toEqual({ demand: true, coal: false, oil: true });
});

test("random rows that straddle a limit do not lie on it, and get no nearest objective", async () => {
  const model = { ...plants(), objective: { coal: -1, gas: -1, oil: -1 } };
  const found = await fit(model, rowsOf(anywhere, { count: 100 }), { solver });
  expect(found.quality.verdict).toBe("poor");
  expect(bindingLimits(found).find(({ name }) => name === "demand").confirmed).toBe(false);
  const check = await checkObjective(found, { solver });
  expect([check.agrees, check.nearest]).toEqual([false, undefined]);
});

test("conditions far outside those seen are marked, in a table or a changed model", async () => {
  const rows = [70, 80, 90].map((rhs) => ({
    limits: { demand: { rhs } },
    values: { coal: 60, gas: rhs - 60, oil: 0 },
  }));
  const found = await fit(plants(), rows, { solver });
  const conditions = [{}, { demand: { lower: 100 } }, { demand: { rhs: 140 } }, { coal: { upper: null } }].map(
    (limits) => ({ limits }),
  );
  expect(unfamiliarConditions(found, conditions)).toEqual([
    [],
    [],
    [{ name: "demand.rhs", value: 140, lowestSeen: 70, highestSeen: 90 }],
    [{ name: "coal.upper", value: null, lowestSeen: 60, highestSeen: 60 }],
  ]);
  const model = applyLimits(plants(), { oil: { upper: 400 } });
  expect(unfamiliarConditions(found, [{}], { model })).toMatchObject([[{ name: "oil.upper", highestSeen: 40 }]]);
});

test("clusters come apart into fits, and are told by their labels", async () => {
  const parts = [];
  for (const point of [merit, rival])
    parts.push(
      await fit(
        plants(),
        rowsOf(() => point),
        { solver },
      ),
    );
  const whole = {
    ...parts[0],
    clusters: parts.map(({ cost, decision, tight }) => ({ share: 0.5, cost, decision, tight })),
    observations: parts.flatMap(({ observations }, cluster) =>
      observations.map((row, k) => ({
        ...row,
        cluster,
        labels: { shift: k % 8 ? ["day", "night"][cluster] : "day", week: `${k % 2}` },
      })),
    ),
  };
  const second = clusterFit(whole, 1);
  expect([second.cost, second.observations.length, second.quality, second.clusters]).toEqual([
    parts[1].cost,
    40,
    undefined,
    undefined,
  ]);
  expect((await assess(whole)).verdict).toBe("good");
  const { labels, parting } = await compareClusters(whole, { solver });
  expect(labels).toEqual([
    [{ column: "shift", value: "day", share: 1, elsewhere: 0.125 }],
    [{ column: "shift", value: "night", share: 0.875, elsewhere: 0 }],
  ]);
  expect(parting.at(-1)).toBe("gas");
});

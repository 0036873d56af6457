import { applyLimits, defineModel, summariseGroup } from "@quantile-io/core";
import { normal, seededRandom } from "@quantile-io/core/internal";
import { costCone, costRanges } from "@quantile-io/geometry";
import { readFit, writeFit } from "@quantile-io/io";
import { report } from "@quantile-io/report";
import { glpk } from "@quantile-io/solver-glpk";
import { highs } from "@quantile-io/solver-highs";
import { jslp } from "@quantile-io/solver-jslp";
import { quickStability, stability } from "@quantile-io/stability";
import { describeFit } from "@quantile-io/view";
import { describe, expect, test } from "vitest";
import { studyElsewhere } from "../src/curved/auto.js";
import { studyCurved } from "../src/curved/study.js";
import { bindingLimits, checkObjective, fit, predictEach, score, solveModel } from "../src/index.js";
import { runJob } from "../src/jobs.js";
import { prepare } from "../src/problem/prepare.js";

const solver = await highs();
const SEED = Number(process.env.QIO_SEED ?? 1);
const NAMES = ["coal", "gas", "hydro", "oil"];
const byName = (amountOf) => Object.fromEntries(NAMES.map((name, j) => [name, amountOf(j, name)]));
const PLANTS = { costs: [10, 20, 5, 42], rises: [0.1, 0.12, 0.4, 0.3], sizes: [220, 400, 150, 120] };

const modelOf = (sizes = PLANTS.sizes) =>
  defineModel({
    variables: byName((j) => ({ upper: sizes[j] })),
    constraints: { demand: { coefficients: byName(() => 1), lower: 400, upper: 400 } },
  });
const model = modelOf();

/** Each plant runs until its marginal cost meets the price, which bisection finds. */
function dispatch(demand, { costs, rises, sizes } = PLANTS) {
  const at = (price) => byName((j) => Math.min(Math.max((price - costs[j]) / rises[j], 0), sizes[j]));
  let [low, high] = [0, 1000];
  while (high - low > 1e-11) {
    const price = (low + high) / 2;
    if (Object.values(at(price)).reduce((a, b) => a + b) < demand) low = price;
    else high = price;
  }
  return at(low);
}

function hours(count, { seed = SEED, plants = PLANTS, most = 700, isOutlier = () => false } = {}) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, k) => {
    const demand = 150 + (most - 150) * random();
    const best = dispatch(demand, plants);
    const values = byName((j, name) => (isOutlier(k) ? plants.sizes[j] * random() : best[name] + normal(random)));
    return { limits: { demand: { rhs: demand } }, values };
  });
}

const outage = { limits: { demand: { rhs: 450 }, gas: { upper: 60 } } };
const inOutage = (plants = PLANTS) => dispatch(450, { ...plants, sizes: plants.sizes.with(1, 60) });
const decide = async (result, row, on = solver) => (await predictEach(result, [row], { solver: on }))[0];
const missOf = ({ decision }, truth) => Math.max(...NAMES.map((name) => Math.abs(decision[name] - truth[name])));
const curved = { solver, shape: "curved" };

describe("with no options, on rows at no vertex", async () => {
  const rows = hours(50, { isOutlier: (k) => k % 10 === 3 });
  const result = await fit(model, rows, { solver });

  test("takes a curved cost, and names the outliers", () => {
    expect(result.quality.verdict).toBe("good");
    expect(result.curved.outliers.toSorted((a, b) => a - b)).toEqual([3, 13, 23, 33, 43]);
    expect(result.curved.curvature.hydro / result.curved.curvature.coal).toBeCloseTo(4, 0);
  });

  test("keeps a linear fit in the released fields", async () => {
    const { decision, tau, curved: none } = await fit(model, rows, { solver, shape: "linear" });
    expect(result).toMatchObject({ decision, tau, curved: { besideLinear: true } });
    expect(none).toBeUndefined();
  });

  test.each([highs, glpk, jslp])("predicts an outage that it never saw, on backend %#", async (open) => {
    const prediction = await decide(result, outage, await open());
    expect(missOf(prediction, inOutage())).toBeLessThan(4);
    expect(prediction.interval.low.hydro).toBeLessThan(inOutage().hydro);
    expect(prediction.interval.high.hydro).toBeGreaterThan(inOutage().hydro);
    expect((await decide(result, { limits: { demand: { rhs: 5000 } } }, await open())).status).toBe("infeasible");
  });

  test.each(["auto", "curved"])("is accepted by the released functions under shape %s", async (shape) => {
    const found = shape === "auto" ? result : await fit(model, rows, curved);
    const saved = await readFit([...writeFit(found)].join(""));
    expect(await decide(saved, outage)).toEqual(await decide(found, outage));
    expect((await score(saved, hours(10, { seed: 99 }), { solver })).fit.error).toBeLessThan(1.5);
    expect(await checkObjective({ ...saved, model: { ...model, objective: byName(() => 1) } }, { solver })).toBeNull();
    expect((await describeFit(saved, { solver })).join(" ")).toContain("The cost is curved");
    expect((await report(saved, { solver })).html).toContain("How the costs bend");
    expect(summariseGroup({ ...saved, group: "all" }).decision).toEqual(saved.curved.decision);
    expect(await quickStability(saved)).toBeDefined();
    for (const use of [bindingLimits, costCone, costRanges, stability])
      expect(await use(saved, { solver }), use.name).toBeDefined();
  });
});

test("a second thread makes the same study", async () => {
  const rows = hours(30);
  const executor = { run: async (job) => structuredClone(await runJob(structuredClone(job), solver)) };
  const run = await prepare(model, rows, { solver });
  const { study } = studyElsewhere(run, rows, { solver, executor });
  expect(await study).toEqual(await studyCurved(run));
});

test("rows at vertices keep a linear cost", async () => {
  const rows = hours(40, { plants: { ...PLANTS, rises: [1e-6, 1e-6, 1e-6, 1e-6] }, isOutlier: (k) => k % 4 === 0 });
  expect((await fit(model, rows, { solver })).curved).toBeUndefined();
});

test("a curve through random rows is not good", async () => {
  expect((await fit(model, hours(40, { isOutlier: () => true }), curved)).quality.verdict).not.toBe("good");
});

test("a change of units changes no prediction", async () => {
  for (let run = 0; run < 3 * Number(process.env.QIO_RUNS ?? 1); run++) {
    const random = seededRandom(SEED, run);
    const [units, ofDemand] = [byName(() => 10 ** (8 * random() - 4)), 10 ** (8 * random() - 4)];
    const rescaled = defineModel({
      variables: byName((j, name) => ({ upper: PLANTS.sizes[j] * units[name] })),
      constraints: {
        demand: {
          coefficients: byName((_, name) => ofDemand / units[name]),
          lower: 400 * ofDemand,
          upper: 400 * ofDemand,
        },
      },
    });
    const rows = hours(35, { seed: 100 * SEED + run, isOutlier: (k) => k % 9 === 0 });
    const moved = rows.map(({ limits, values }) => ({
      limits: { demand: { rhs: limits.demand.rhs * ofDemand } },
      values: byName((_, name) => values[name] * units[name]),
    }));
    const limits = { demand: { rhs: 450 * ofDemand }, gas: { upper: 60 * units.gas } };
    const { decision } = await decide(await fit(rescaled, moved, curved), { limits });
    const back = byName((_, name) => decision[name] / units[name]);
    expect(missOf(await decide(await fit(model, rows, curved), outage), back)).toBeLessThan(1e-3);
  }
});

describe("two kinds of rows", () => {
  const others = { ...PLANTS, costs: [30, 10, 20, 5] };
  const rows = [...hours(40), ...hours(40, { seed: SEED + 1, plants: others })];

  test.each([
    ["weights", (k) => ({ weight: k < 40 ? 0.01 : 1 }), {}],
    ["times", (k) => ({ labels: { hour: String(k) } }), { timeColumn: "hour" }],
  ])("are told apart by %s", async (_, fieldsOf, options) => {
    const marked = rows.map((row, k) => ({ ...row, ...fieldsOf(k) }));
    const result = await fit(model, marked, { ...curved, ...options });
    expect(missOf(await decide(result, outage), inOutage(others))).toBeLessThan(4);
  });

  test("are told apart by a feature", async () => {
    const marked = rows.map((row, k) => ({ ...row, features: { winter: Number(k >= 40) } }));
    const result = await fit(model, marked, { ...curved, features: ["winter"] });
    expect(missOf(await decide(result, { ...outage, features: { winter: 1 } }), inOutage(others))).toBeLessThan(4);
  });

  test("make two clusters", async () => {
    const { clusters } = await decide(await fit(model, rows, { ...curved, clusters: 2 }), outage);
    for (const plants of [PLANTS, others])
      expect(Math.min(...clusters.map((cluster) => missOf(cluster, inOutage(plants))))).toBeLessThan(4);
  });
});

test("cost limits set the scale and the level", async () => {
  const costLimits = [
    { name: "a", coefficients: { coal: 1 }, lower: 10, upper: 10 },
    { name: "b", coefficients: { gas: 1 }, lower: 20, upper: 20 },
  ];
  const { cost, curvature } = (await fit(model, hours(50), { ...curved, costLimits })).curved;
  expect(cost.gas).toBeCloseTo(20, 4);
  expect(curvature.hydro).toBeCloseTo(0.4, 1);
});

test("an unobserved variable is only a missing error", async () => {
  const result = await fit(model, hours(50), { ...curved, unobserved: ["hydro"] });
  expect(missOf(await decide(result, outage), inOutage())).toBeLessThan(6);
});

test("a model too wide for ranges still predicts", async () => {
  const names = Array.from({ length: 410 }, (_, j) => `x${j}`);
  const each = (amountOf) => Object.fromEntries(names.map((name, j) => [name, amountOf(j)]));
  const wide = defineModel({
    variables: each(() => ({})),
    constraints: { total: { coefficients: each(() => 1), lower: 1, upper: 1 } },
  });
  const rowAt = (level) => ({ limits: { total: { rhs: 615 * level } }, values: each((j) => level * (1 + (j % 2))) });
  const result = await fit(wide, [4, 5, 6, 7, 8, 9].map(rowAt), curved);
  expect(result.curved.ranges).toBeUndefined();
  expect((await decide(result, { limits: rowAt(12).limits })).decision.x1).toBeCloseTo(24, 1);
});

describe("learned limits", async () => {
  const loose = modelOf([1000, 1000, 150, 120]);
  const rows = hours(60, { isOutlier: (k) => k % 10 === 0 });
  const result = await fit(loose, rows, { ...curved, learnLimits: ["coal.upper", "gas.upper"] });

  test("have a range, or one end where they never bind", () => {
    const { "coal.upper": coal, "gas.upper": gas } = result.learnedLimits;
    expect(Math.abs(coal.value - 220)).toBeLessThan(1);
    expect([coal.lowest < coal.value, coal.value < coal.highest]).toEqual([true, true]);
    expect(gas).toMatchObject({ value: null, highest: null });
    expect(gas.lowest).toBeLessThan(PLANTS.sizes[1]);
  });

  test("hold in predictions, unless a row overrides them", async () => {
    expect(missOf(await decide(result, outage), inOutage())).toBeLessThan(4);
    const raised = await decide(result, { limits: { ...outage.limits, coal: { upper: 260 } } });
    expect(raised.decision.coal).toBeCloseTo(260);
  });

  test("are suggested where records stop short of their predictions", async () => {
    const flat = { ...PLANTS, rises: [1e-6, 1e-6, 1e-6, 1e-6] };
    const { quality } = await fit(modelOf([1000, 400, 150, 120]), hours(40, { plants: flat }), {
      solver,
      shape: "linear",
    });
    expect(quality.reasons.join(" ")).toContain("learnLimits: coal.upper");
  });

  test.each([
    [model, ["wind*.upper"], /"wind\*.upper", which matches no variable or constraint/],
    [model, ["coal"], /names no limit/],
    [model, ["demand.rhs"], /every row states that limit/],
    [{ ...model, variables: model.variables.map((own) => ({ ...own, integer: true })) }, ["coal.upper"], /`relax`/],
  ])("are refused with the cause, case %#", async (own, learnLimits, cause) => {
    await expect(fit(own, rows, { solver, learnLimits })).rejects.toThrow(cause);
  });
});

describe("a model with squares", () => {
  const objective = byName((j) => PLANTS.costs[j]);
  const squares = byName((j, name) => ({ [name]: PLANTS.rises[j] / 2 }));
  const solveWith = (quadraticObjective) =>
    solveModel({ ...applyLimits(model, outage.limits), objective, quadraticObjective }, { solver });

  test("is solved where it is separable and convex", async () => {
    expect(missOf(await solveWith(squares), inOutage())).toBeLessThan(1e-6);
  });

  test("is refused by name otherwise", async () => {
    await expect(solveWith({ coal: { gas: 1 } })).rejects.toThrow('"coal" times "gas"');
    await expect(solveWith({ oil: { oil: -1 } })).rejects.toThrow('the square of "oil"');
  });
});

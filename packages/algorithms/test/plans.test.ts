import { predict, predictEach, score } from "@quantile-io/algorithms";
import { defineModel } from "@quantile-io/core";
import { Clock, seededRandom } from "@quantile-io/core/internal";
import { readFit, writeFit } from "@quantile-io/io";
import { Chances, regionsOf } from "@quantile-io/smooth/internal";
import { viewOf } from "@quantile-io/view/internal";
import { describe, expect, test } from "vitest";
import { expectedOverlap, likeliestPlan } from "../src/predict/plans/likeliest-plan.js";
import { PlanTable } from "../src/problem/plan-table.js";
import { committee, logistic } from "./planners.js";
import { byName, found, solver, times } from "./worlds.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const flags = (names) => byName(names, () => ({ upper: 1, integer: true }));

describe("the chances of a cost", () => {
  const names = ["a", "b", "c", "d"];
  const model = defineModel({
    variables: flags(names),
    constraints: { pair: { coefficients: { a: 1, b: 1 }, equal: 1 }, room: { coefficients: { c: 3, d: 1 }, upper: 9 } },
  });
  const chancesUnder = (limits) => {
    const chances = Chances.within(regionsOf(model)(limits));
    return chances?.solve(Float64Array.of(1, -1, 2, -0.5)) && [...chances.values];
  };
  const near = (values) => values.map((value) => expect.closeTo(value, 2));

  test("are logistic where no limit binds, and share a price where one does", () => {
    expect(chancesUnder({})).toEqual(near([-1, 1, -2, 0.5].map(logistic)));
  });

  test("are exact where the limits force them, and absent where they allow no plan", () => {
    expect(chancesUnder({ pair: { rhs: 2 }, room: { rhs: 2 } })).toEqual([1, 1, 0, ...near([logistic(0.5)])]);
    expect(chancesUnder({ pair: { rhs: 3 } })).toBeUndefined();
  });
});

test("the likeliest plan has the most expected overlap of all that are allowed", async () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 50; trial++) {
    const chances = Float64Array.from(times(6, () => random() ** 2));
    const allowed = times(64, (bits) => chances.map((_, j) => (bits >> j) & 1)).filter(() => random() < 0.4);
    const bestBy = (worth) => allowed.reduce((best, plan) => (worth(plan) > worth(best) ? plan : best));
    const plan = await likeliestPlan(chances, async (gains) => bestBy((x) => sum(gains.map((gain, j) => gain * x[j]))));
    expect(plan).toEqual(bestBy((x) => expectedOverlap(chances, x)));
  }
});

test("with no limits the loss is logistic regression, whatever is missing at random", async () => {
  const random = seededRandom(2);
  const model = defineModel({ variables: flags(["a", "b"]) });
  const terms = { attributes: [], features: ["age"], constants: "all" };
  const rows = times(4000, () => {
    const age = 20 + 40 * random();
    const a = random() < 0.3 ? null : Number(random() < logistic(2 - 0.05 * age));
    return { features: { age }, values: { a, b: Number(random() < 0.2) } };
  });
  const counts = new Float64Array(rows.length).fill(1);
  const plans = new PlanTable(model, rows, terms, counts);
  const [a, b, aAge, bAge] = plans.loss.terms.uncentred(await plans.fit(counts, 0.01, 1e-9, new Clock()));
  expect([a + 40 * aAge, b + 40 * bAge]).toEqual([expect.closeTo(0, 0.7), expect.closeTo(Math.log(4), 0.7)]);
  expect([aAge, bAge]).toEqual([expect.closeTo(0.05, 1.7), expect.closeTo(0, 1.7)]);
});

describe("a fit of committees that are seldom predicted whole", async () => {
  const world = committee(3);
  const [rows, later] = [times(120, () => world.row()), times(150, () => world.row())];
  const options = { attributes: ["skill", "fee"], constants: "none" };
  const result = await found(world.model, rows, options);
  const predictions = await predictEach(result, later, { solver });

  test("finds the ratio of the weights within three standard errors", () => {
    const { weights, standardErrors } = result;
    expect(weights.skill).toBeGreaterThan(0);
    expect(Math.abs(weights.fee + 0.5 * weights.skill)).toBeLessThan(3 * standardErrors.fee);
    expect(standardErrors.fee).toBeLessThan(0.1 * weights.skill);
  });

  test("gives calibrated chances, and the feasible plan of the likeliest", () => {
    const pairs = predictions.flatMap(({ chances }, k) =>
      world.names.map((name) => [chances[name], later[k].values[name]]),
    );
    for (const band of [pairs.filter(([chance]) => chance < 0.3), pairs.filter(([chance]) => chance > 0.6)])
      expect(Math.abs(sum(band.map(([chance, taken]) => chance - taken))) / band.length).toBeLessThan(0.04);
    for (const [k, { chances, decision }] of predictions.entries()) {
      const seats = later[k].limits.seats.rhs;
      expect(sum(Object.values(chances))).toBeCloseTo(seats, 3);
      const likeliest = world.names.toSorted((a, b) => chances[b] - chances[a]).slice(0, seats);
      expect(decision).toEqual(byName(world.names, (name) => Number(likeliest.includes(name))));
    }
  });

  test("is saved, scored and explained", async () => {
    const saved = await readFit([...writeFit(result)].join(""));
    expect(await predictEach(saved, later, { solver })).toEqual(predictions);
    const { fit, baselines } = await score(saved, later, { solver });
    expect(fit.overlap).toBeGreaterThan(baselines.typical.overlap + 0.2);
    expect(result.quality).toMatchObject({ unseen: true, verdict: expect.not.stringMatching("poor") });
    expect(viewOf(saved).parts.map(({ id }) => id)).toEqual(["plans", "calibration"]);
  });

  test("has a spread that narrows with more rows", async () => {
    const agreementOf = async (own) => {
      const spread = await predictEach(own, later.slice(0, 20), { solver, samples: 8 });
      return sum(spread.map(({ spread }) => spread.agreement)) / 20;
    };
    const heavy = await found(
      world.model,
      rows.map((row) => ({ ...row, weight: 100 })),
      options,
    );
    expect(await agreementOf(heavy)).toBeGreaterThan(await agreementOf(result));
  });

  test("says where new limits allow no plan", async () => {
    const limits = { seats: { rhs: 99 } };
    expect(await predict(result, { solver, attributes: later[0].attributes, limits })).toMatchObject({
      status: "infeasible",
    });
  });

  test("leaves out rows that break a limit, and says so", async () => {
    const broken = { ...rows[0], values: byName(world.names, () => 1) };
    const { weights, warnings } = await found(world.model, [...rows, broken], options);
    expect(weights.fee / weights.skill).toBeCloseTo(result.weights.fee / result.weights.skill, 2);
    expect(warnings).toContainEqual(expect.stringContaining("1 of the rows break a limit"));
  });
});

test("exact optima are left to the learner", async () => {
  const world = committee(4, { whim: 0 });
  const result = await found(
    world.model,
    times(40, () => world.row()),
    { attributes: ["skill", "fee"], constants: "none" },
  );
  expect(result.entropy).toBeUndefined();
  expect(result.weights.fee / result.weights.skill).toBeCloseTo(-0.5, 1);
});

test("a ballot with no limit is predicted to hold the likely projects, and not all of them", async () => {
  const random = seededRandom(5);
  const names = times(14, (j) => `p${j}`);
  const model = defineModel({ sense: "maximize", variables: flags(names) });
  const ballot = () => ({
    values: byName(names, (name) => Number(random() < (names.indexOf(name) < 6 ? 0.65 : 0.15))),
  });
  const result = await found(model, times(200, ballot));
  expect(result.decision).toEqual(byName(names, (name) => Number(names.indexOf(name) < 6)));
  expect(result.entropy.chances.p0).toBeCloseTo(0.65, 0.8);
});

test("plans that change at the end of the table are drift", async () => {
  const world = committee(6);
  const causesOf = async (lateFee) => {
    const rows = times(120, (k) => world.row(k < 95 ? -0.5 : lateFee));
    return (await found(world.model, rows, { attributes: ["skill", "fee"], constants: "none" })).quality.causes;
  };
  expect(await causesOf(0.8)).toContain("drift");
  expect(await causesOf(-0.5)).not.toContain("drift");
});

test("a fit of plans that is out of time still has chances, and says that it was cut short", async () => {
  const world = committee(7);
  const rows = times(60, () => world.row());
  const result = await found(world.model, rows, { attributes: ["skill", "fee"], constants: "none", timeLimit: 1e-6 });
  expect(result).toMatchObject({ stopped: "time-limit", entropy: { calibration: [] }, quality: { verdict: "weak" } });
});

import { fit, predictEach } from "@quantile-io/algorithms";
import { allWeights, InputError } from "@quantile-io/core";
import { seededRandom } from "@quantile-io/core/internal";
import { describe, expect, it } from "vitest";
import { sampleWeights } from "../src/predict/sample-weights.js";
import { agreement, decisions, found, mapped, optimum, solver, times, travel, trip, workshop } from "./worlds.js";

const terms = { attributes: ["minutes", "fare"], features: ["rain"] };
const perFare = ({ weights }) => weights.minutes / weights.fare;

describe("whole numbers", () => {
  it("are predicted, though a quarter of the rows follow other gains", async () => {
    const { model, gains, conditions, decide } = workshop(2, { products: 8, integer: true });
    const [cost, other] = [gains(), gains()];
    const rows = await Promise.all(times(100, (k) => decide(k % 4 === 3 ? other : cost)));
    const result = await found(model, rows, { theta: 0.6 });
    const unseen = times(60, conditions);
    const truth = await Promise.all(unseen.map((row) => optimum(model, cost, row)));
    expect(agreement(await decisions(result, unseen), truth)).toBeGreaterThanOrEqual(0.9);
    expect(result).toMatchObject({ status: "feasible", integer: true });
  });

  it("take a fraction for noise, also where all rows share their limits", async () => {
    const { model, gains, conditions } = workshop(3, { integer: true });
    const given = conditions();
    const best = await optimum(model, gains(), given);
    const rows = times(12, (k) => ({ ...given, values: mapped(best, (x) => x + 0.05 * Math.sin(k + 1)) }));
    expect(await decisions(await found(model, rows), [given])).toEqual([best]);
  });
});

describe("the losses", () => {
  it("logit recovers the weights, their scale and their standard errors", async () => {
    const random = seededRandom(4);
    const result = await found(
      travel,
      times(1500, () => trip(random, { whim: 2 })),
      { ...terms, loss: "logit" },
    );
    const { weights, standardErrors, logitScale } = result;
    for (const [name, truth] of Object.entries({ minutes: 0.15, fare: 0.5 })) {
      const error = standardErrors![name]! * logitScale!;
      expect(Math.abs(weights![name]! * logitScale! - truth)).toBeLessThan(3 * error);
      expect(error).toBeLessThan(0.1 * truth);
    }
    const [row] = await predictEach(result, [trip(random)], { solver });
    expect(row.alternatives.reduce((sum, { chance }) => sum + chance, row.chance)).toBeCloseTo(1, 2);
  });

  it("logit allows for outliers among amounts, though they hold its ridge up", async () => {
    const rates = [];
    for (const seed of [0, 1, 2, 3]) {
      const { model, gains, conditions, decide } = workshop(seed, { products: 9 });
      const cost = gains();
      const rows = await Promise.all(times(120, (k) => decide(k % 6 === 5 ? gains() : cost, 0.02)));
      const result = await found(model, rows, { loss: "logit", shape: "linear" });
      const unseen = times(50, conditions);
      const truth = await Promise.all(unseen.map((row) => optimum(model, cost, row)));
      rates.push(agreement(await decisions(result, unseen), truth));
    }
    expect(Math.min(...rates)).toBeGreaterThanOrEqual(0.8);
  });

  it("auto keeps the quantile loss for one exact taste with outliers", async () => {
    const random = seededRandom(5);
    const rows = times(200, () => trip(random)).map((row, k) =>
      k % 5 === 4 ? { ...row, values: trip(random).values } : row,
    );
    const result = await found(travel, rows, terms);
    expect(result.learner!.loss).toBe("quantile");
    expect(perFare(result)).toBeCloseTo(0.3, 1);
  });

  it("auto takes the logit loss where the misses are near misses", async () => {
    const random = seededRandom(6);
    const result = await found(
      travel,
      times(300, () => trip(random, { whim: 1.2 })),
      terms,
    );
    expect(result.learner).toMatchObject({ loss: "logit", reason: expect.stringContaining("tastes that vary") });
  });

  it("auto comes near to rows on average where no cost explains them", async () => {
    const { model, names, random, gains, decide } = workshop(11, { products: 40 });
    const usual = gains();
    const moody = () =>
      decide(
        mapped(usual, (gain) => gain * (0.4 + 1.2 * random())),
        0.02,
      );
    const [rows, unseen] = [await Promise.all(times(60, moody)), await Promise.all(times(60, moody))];
    const errorOf = async (result) =>
      (await decisions(result, unseen)).reduce(
        (sum, x, k) => names.reduce((more, name) => more + Math.abs(x[name]! - unseen[k]!.values[name]!), sum),
        0,
      );
    const [auto, logit] = [await found(model, rows, { shape: "linear" }), await found(model, rows, { loss: "logit" })];
    expect(auto.learner!.loss).toBe("margin");
    expect(await errorOf(auto)).toBeLessThan(await errorOf(logit));
  });

  it("auto sets a smaller camp aside where theta allows for one", async () => {
    const random = seededRandom(7);
    const rows = times(900, (k) => trip(random, { minute: k % 10 < 3 ? -0.6 : 0.3, whim: 2.5 }));
    const [average, majority] = [
      await found(travel, rows, { ...terms, loss: "logit" }),
      await found(travel, rows, { ...terms, theta: 0.55 }),
    ];
    const unseen = times(300, () => trip(random));
    const hits = async (result) =>
      agreement(
        await decisions(result, unseen),
        unseen.map(({ values }) => values),
      );
    expect(await hits(majority)).toBeGreaterThan((await hits(average)) + 0.1);
  });
});

it("keeps the weights within cost limits, in the fit and in its samples", async () => {
  const random = seededRandom(10);
  const rows = times(60, () => trip(random, { minute: -0.05 }));
  expect((await found(travel, rows, terms)).weights.minutes).toBeLessThan(0);
  const result = await found(travel, rows, { ...terms, nonnegative: true });
  expect(Math.min(...Object.values(allWeights(result)))).toBeGreaterThanOrEqual(0);
  const samples = await sampleWeights(result, 20, { solver, seed: 0, signal: undefined });
  expect(new Set(samples.map(String)).size).toBe(20);
  expect(Math.min(...samples.flatMap((weights) => [...weights]))).toBeGreaterThanOrEqual(0);
});

it("names the weights that no decision tells apart", async () => {
  const random = seededRandom(8);
  const rows = times(60, () => trip(random)).map((row) => ({
    ...row,
    attributes: { ...row.attributes, hours: mapped(row.attributes!.minutes!, (x) => x / 60) },
  }));
  const { confounded } = await found(travel, rows, { attributes: ["minutes", "fare", "hours"], constants: "none" });
  expect(confounded).toEqual([["minutes", "hours"]]);
});

it.each([
  [{ attributes: ["minuets"] }, /"minuets" is missing.*"minutes"/],
  [{ features: ["day"] }, /"day" is 1 in every row/],
  [{ features: ["bus"] }, /"bus" is a variable/],
  [
    { ...terms, constants: "none", costLimits: [{ name: "c", coefficients: { bus: 1 }, lower: 0, upper: null }] },
    /no cost of its own/,
  ],
  [{ constants: "none" }, /nothing to learn/],
  [{ ...terms, clusters: 5 }, /ask for at most 4/],
  [{ ...terms, clusterBy: "person" }, /needs `clusters`/],
])("refuses %j", async (options, message) => {
  const random = seededRandom(9);
  const rows = times(20, () => trip(random)).map((row) => ({ ...row, features: { ...row.features, day: 1 } }));
  const refused = fit(travel, rows, { solver, ...options });
  await expect(refused).rejects.toBeInstanceOf(InputError);
  await expect(refused).rejects.toThrow(message);
});

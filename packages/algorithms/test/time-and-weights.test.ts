// Every estimator, on rows that follow an old cost and then a new one.
import { fitRoutes } from "@quantile-io/algorithms";
import { defineModel } from "@quantile-io/core";
import { normal, seededRandom, shuffle } from "@quantile-io/core/internal";
import { describe, expect, test } from "vitest";
import { committee } from "./planners.js";
import { byName, found, times, travel, trip } from "./worlds.js";

const square = defineModel({ variables: { x: { upper: 4 }, y: { upper: 4 } } });
const shopOf = (...names) =>
  defineModel({
    sense: "maximize",
    variables: byName(names, () => ({ upper: 9 })),
    constraints: { oven: { coefficients: byName(names, () => 1), equal: 6 } },
  });
const shop = shopOf("x", "y");
const baked = (share, random) => {
  const oven = 2 + 6 * random();
  const values = { x: share * oven + 0.02 * normal(random), y: (1 - share) * oven + 0.02 * normal(random) };
  return { limits: { oven: { rhs: oven } }, values };
};
const choosing = { attributes: ["minutes", "fare"], features: ["rain"] };
const minuteOf = ({ weights }) => weights.minutes / weights.fare;

/** Pairs of places with two ways between them: a quick one with a toll, and a free one that is slower by 1 to 30 minutes. */
const roads = times(30, (k) => [
  { from: `a${k}`, to: `b${k}`, attributes: { minutes: 10, toll: 5 } },
  { from: `a${k}`, to: `c${k}`, attributes: { minutes: 5, toll: 0 } },
  { from: `c${k}`, to: `b${k}`, attributes: { minutes: 6 + k, toll: 0 } },
]).flat();

/** `rowOf` takes `old` or `new`. `figureOf` reads that from a fit to within `near`, or else the `figure` that it leads to. */
const estimators = {
  "the exact search": {
    rowOf: (x, random) => ({ values: { x: x + 0.1 * normal(random), y: 4 + 0.1 * normal(random) } }),
    fit: (rows, options) => found(square, rows, options),
    figureOf: ({ decision }) => decision.x,
    truth: { old: 0, new: 4, near: 0.01 },
  },
  "the learner": {
    rowOf: baked,
    fit: (rows, options) => found(shop, rows, { shape: "linear", ...options }),
    figureOf: ({ decision }) => decision.x / 6,
    truth: { old: 0, new: 1, near: 0.01 },
  },
  "the learner with clusters": {
    // A third of the rows come from a baker who makes only z, before the change and after.
    rowOf(share, random) {
      const { limits, values } = baked(share, random);
      return { limits, values: random() < 1 / 3 ? { x: 0, y: 0, z: values.x + values.y } : { ...values, z: 0 } };
    },
    fit: (rows, options) => found(shopOf("x", "y", "z"), rows, { clusters: 2, ...options }),
    figureOf: ({ clusters }) => clusters.reduce((sum, { share, decision }) => sum + (share * decision.x) / 6, 0),
    truth: { old: 0, new: 1, near: 0.15, figure: 2 / 3 },
  },
  "the logit of choices": {
    rowOf: (minute, random) => trip(random, { minute, whim: 0.7 }),
    fit: (rows, options) => found(travel, rows, { ...choosing, constants: "none", loss: "logit", ...options }),
    figureOf: minuteOf,
    truth: { old: -0.1, new: 0.4, near: 0.2 },
  },
  "a curved cost": {
    rowOf: baked,
    fit: (rows, options) => found(shop, rows, { shape: "curved", ...options }),
    figureOf: ({ curved }) => curved.decision.x / 6,
    truth: { old: 0.2, new: 0.7, near: 0.05 },
  },
  routes: {
    rowOf(toll, random) {
      const k = Math.floor(30 * random());
      return { path: 5 * toll < 1 + k ? [`a${k}`, `b${k}`] : [`a${k}`, `c${k}`, `b${k}`] };
    },
    fit: (rows, options) => fitRoutes(roads, rows, options),
    figureOf: ({ weights }) => weights.toll / weights.minutes,
    truth: { old: 0.9, new: 5.1, near: 0.7 },
  },
  "plans of 0s and 1s": {
    rowOf: (fee, random) => committee(Math.floor(1e9 * random())).row(fee),
    fit: (rows, options) =>
      found(committee(0).model, rows, { attributes: ["skill", "fee"], constants: "none", ...options }),
    figureOf: ({ weights, entropy }) => entropy && weights.fee / weights.skill,
    truth: { old: 0.5, new: -0.5, near: 0.2 },
  },
};

describe.each(Object.entries(estimators))("in %s", (_, { rowOf, fit, figureOf, truth }) => {
  const rowsOf = (old, recent) => {
    const random = seededRandom(7);
    const dated = (k) => ({ date: new Date(Date.UTC(2024, 0, 1 + k)).toISOString().slice(0, 10) });
    return times(old + recent, (k) => ({ ...rowOf(k < old ? truth.old : truth.new, random), labels: dated(k) }));
  };

  test("a weight is the row given as many times", async () => {
    // A few rows follow the old cost, so that the weights have something to settle.
    const rows = rowsOf(6, 40).map((row, k) => ({ ...row, weight: k < 6 ? 1 : 1 + (k % 2) }));
    const repeated = rows.flatMap(({ weight, ...row }) => times(weight, () => row));
    const [weighted, copied] = [await fit(rows, {}), await fit(repeated, {})];
    expect(Math.abs(figureOf(weighted) - figureOf(copied))).toBeLessThan(truth.near / 5);
    expect(weighted.quality.verdict).toBe(copied.quality.verdict);
    for (const [name, error] of Object.entries(copied.standardErrors ?? {}))
      expect(weighted.standardErrors[name]).toBeCloseTo(error, 2);
  });

  test("heavy rows outweigh many light ones", async () => {
    const rows = rowsOf(60, 40).map((row, k) => ({ ...row, labels: { n: k < 60 ? "1" : "200" } }));
    expect(Math.abs(figureOf(await fit(rows, { weightColumn: "n" })) - (truth.figure ?? truth.new))).toBeLessThan(
      truth.near,
    );
  });

  test("a change is found in rows of any order, and followed", async () => {
    const result = await fit(shuffle(rowsOf(90, 50), seededRandom(1)), { timeColumn: "date" });
    expect(Math.abs(figureOf(result) - (truth.figure ?? truth.new))).toBeLessThan(truth.near);
    expect(Math.abs(result.recency.since - Date.UTC(2024, 0, 91) / 86_400_000)).toBeLessThanOrEqual(5);
  });
});

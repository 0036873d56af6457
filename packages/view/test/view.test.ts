import { readFileSync } from "node:fs";
import { fit } from "@quantile-io/algorithms";
import { defineModel } from "@quantile-io/core";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, test } from "vitest";
import { findingsOf } from "../src/costs/findings.js";
import { describeFit } from "../src/index.js";
import { costLines, doubtsAbout, keyTo, leadingNames, leadOf, viewOf } from "../src/internal.js";

const solver = await highs();
const stored = (name) => JSON.parse(readFileSync(new URL(`../../../test/recorded/${name}`, import.meta.url), "utf8"));
const learned = stored("v1-attributes.fit.json");
const noisy = {
  ...learned,
  noise: { [learned.model.variables[0].name]: 3 },
  learner: { ...learned.learner, loss: "quantile" },
};
const said = (changed) => {
  const { account, outliers } = viewOf(changed);
  return [...account.sentences, ...account.figures.flat(), ...outliers.sentences].join(" ");
};

describe("the account of a learned fit", () => {
  test("does not count rows within a noise that is the fit's own miss", () => {
    expect(said({ ...noisy, quality: { verdict: "good", reasons: [] } })).toMatch(
      /\d+ of \d+ rows lie within the noise/,
    );
    for (const quality of [{ verdict: "poor" }, { verdict: "weak", causes: ["scattered"] }]) {
      const text = said({ ...noisy, quality: { reasons: [], ...quality } });
      expect(text).toContain("includes the fit's own error");
      expect(text).not.toContain("within the noise");
    }
  });

  test.each(["quantile", "logit", "margin"])("names only its own loss, %s", (loss) => {
    const learner = { ...noisy.learner, loss, reason: "The quantile loss beat the logit loss." };
    expect(said({ ...noisy, learner }).match(/\w+(?= loss)/g)).toEqual([loss]);
  });

  test("says that a first guess is no more than that", () => {
    const text = said({ ...noisy, noise: undefined, learner: undefined, unlearned: true });
    expect(text).toContain("were not learned");
    expect(text).not.toMatch(/loss|noise|outlier|exactly|search/i);
  });
});

test("a fit that was cut short says so first, and again beside its predictions", async () => {
  const stopped = { ...stored("v1.fit.json"), status: "feasible", stopped: "time-limit" };
  expect((await describeFit(stopped, { solver }))[0]).toMatch(/^This fit was cut short: the time ran out.*`timeLimit`/);
  expect(doubtsAbout(stopped, "predictions")[0]).toMatch(/^This fit was cut short/);
  expect(doubtsAbout(stored("v1.fit.json"), "predictions")).toEqual([]);
});

test("under a tolerance from the data, only rows beyond twice it are outliers", () => {
  const whole = stored("v1.fit.json");
  const observations = [1, 1.9, 2.1, null].map((distance) => ({ values: {}, distance, inlier: distance === 1 }));
  const kinds = (autoTau) => viewOf({ ...whole, tau: 1, autoTau, observations }).rows.all.map(({ kind }) => kind);
  expect(kinds(true)).toEqual(["fits", "near", "outlier", "unreachable"]);
  expect(kinds(false)).toEqual(["fits", "outlier", "outlier", "unreachable"]);
});

test("a short list keeps the highest and the lowest gain, however little is made of them", () => {
  const names = Array.from({ length: 20 }, (_, j) => `x${j}`);
  const by = (value) => Object.fromEntries(names.map((name, j) => [name, value(j)]));
  const cost = by((j) => (j === 19 ? 9 : j === 18 ? -5 : 1));
  const medians = by((j) => 19 - j);
  expect(leadingNames({ model: { sense: "maximize" }, cost, decision: medians }, medians, 3)).toEqual([
    "x19",
    "x18",
    "x0",
  ]);
});

describe("the findings", () => {
  const range = (lowest, highest) => ({
    lowest,
    highest,
    fitted: (lowest + highest) / 2,
    rounded: (lowest + highest) / 2,
  });
  const open = { lowest: null, highest: null, fitted: 0, rounded: 0 };
  const travel = (sense) => ({
    model: { sense },
    observations: [{ features: { rain: 0 } }, { features: { rain: 1 } }],
    terms: { features: ["rain"] },
    weights: { minutes: 0.25, fare: 1 },
    slopes: { rain: { bike: 0, car: -1 } },
    confounded: [["bike.rain", "car.rain"]],
  });
  const found = (slope, minutes = range(0.2, 0.3)) => ({
    per: "fare",
    ranges: { minutes, fare: range(1, 1), "bike.rain": open, "car.rain": open },
    differences: { "car.rain": { from: "bike.rain", ...slope } },
  });

  test("read a cost and a gain in opposite ways", () => {
    expect(findingsOf(travel("minimize"), found(range(-1.3, -0.7)))).toEqual([
      'The decisions favour less of "minutes" and "fare".',
      'For one unit less of "minutes", they accept about 0.25 more of "fare".',
      '"rain" moves choices from "bike" to "car".',
    ]);
    expect(findingsOf(travel("maximize"), found(range(-1.3, -0.7)))).toEqual([
      'The decisions favour more of "minutes" and "fare".',
      'For one unit more of "minutes", they give up about 0.25 of "fare".',
      '"rain" moves choices from "car" to "bike".',
    ]);
  });

  test("leave out what the ranges do not settle", () => {
    expect(findingsOf(travel("minimize"), found(range(-1.3, 0.1), range(-0.1, 0.6)))).toEqual([
      'The decisions favour less of "fare".',
    ]);
  });

  test("come with a key to the table's labels", () => {
    const lines = costLines(travel("minimize"), found(range(-1.3, -0.7)));
    expect(lines.map(({ label }) => label)).toEqual(["minutes", "fare", "rain: car vs bike"]);
    expect(keyTo(travel("minimize"), lines)[0]).toContain('adds to the cost of "car", compared with "bike"');
  });

  test("are withheld from a poor fit", () => {
    const limits = { binding: [{ kind: "row", name: "oven", observed: 1 }] };
    const leadAt = (verdict) => leadOf(viewOf({ ...stored("v1.fit.json"), quality: { verdict } }), undefined, limits);
    expect(leadAt("weak")).toEqual(['The decisions press against the limit on "oven".']);
    expect(leadAt("poor")).toEqual([]);
  });
});

test("where there is no fit, the tolerance that is offered works", async () => {
  const model = defineModel({ variables: { x: { upper: 4 }, y: { upper: 10 } } });
  const rows = [{ values: { x: 4 / 3, y: 5 } }];
  const [, remedy] = await describeFit(await fit(model, rows, { solver, tau: 0.1 }), { solver });
  const tau = Number(/`tau: ([\d.]+)`/.exec(remedy)[1]);
  expect((await fit(model, rows, { solver, tau })).status).toBe("optimal");
});

import { expectedShares, fit, predict, predictEach, unknownPeople } from "@quantile-io/algorithms";
import { allWeights } from "@quantile-io/core";
import { readConditions, readFit, readObservations, writeFit } from "@quantile-io/io";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, test } from "vitest";
import { choiceModel, choosers, options } from "./choosers.js";

const solver = await highs();
const model = choiceModel();
const common = { solver, attributes: ["price", "wait"], timeLimit: 600 };
const alike = (costOf, rows = 600, seed = 1) => choosers({ people: rows, rows: 1, seed, tastes: () => costOf }).flat();
const plainCost = (name, price, wait, rain) => price + 0.4 * wait + (name === "b" ? 0.5 - rain : 0);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const chancesFor = async (found, rows) => (await predictEach(found, rows, { solver })).map(({ chances }) => chances);

describe("the logit loss on a choice", async () => {
  const rows = alike(plainCost);
  const found = await fit(model, rows, { ...common, features: ["rain"], loss: "logit" });

  test("is the maximum-likelihood estimate: every amount is expected as often as it was taken", async () => {
    const chances = await chancesFor(found, rows);
    const excess = (amountOf) =>
      sum(rows.flatMap((row, k) => options.map((name) => (row.values[name] - chances[k][name]) * amountOf(row, name))));
    expect(excess((row, name) => row.attributes.price[name])).toBeCloseTo(0, 3);
    expect(excess((_, name) => Number(name === "c"))).toBeCloseTo(0, 3);
    expect(excess((row, name) => row.features.rain * Number(name === "b"))).toBeCloseTo(0, 3);
    expect(found.learner.ridge).toBe(0);
    expect(found.confounded).toEqual([options, options.map((name) => `${name}.rain`)]);
  });

  test("has the textbook's answer for a table of two by two", async () => {
    const row = (taken, rain, weight) => ({
      values: { a: 1 - taken, b: taken, c: 0 },
      limits: { c: { upper: 0 } },
      features: { rain },
      labels: { n: String(weight) },
    });
    const table = [row(0, 0, 30), row(1, 0, 10), row(0, 1, 15), row(1, 1, 45)];
    const two = await fit(model, table, { solver, features: ["rain"], loss: "logit", weightColumn: "n" });
    expect(two.slopes.rain.b * two.logitScale).toBeCloseTo(-Math.log(9), 6);
    expect(two.standardErrors["b.rain"] * two.logitScale).toBeCloseTo(Math.sqrt(1 / 30 + 1 / 10 + 1 / 15 + 1 / 45), 4);
  });

  test("gives gains where the model maximises", async () => {
    const gains = await fit(choiceModel("maximize"), rows, { ...common, features: ["rain"], loss: "logit" });
    expect(gains.weights.price).toBeCloseTo(-found.weights.price, 9);
    expect(await chancesFor(gains, rows.slice(0, 5))).toEqual(await chancesFor(found, rows.slice(0, 5)));
  });

  test("says when it needs a ridge, and which option is never taken", async () => {
    const dry = alike((name, price, wait, rain) => plainCost(name, price, wait, 0) + (name === "b" ? 99 * rain : 0));
    const held = await fit(model, dry, { ...common, features: ["rain"], loss: "logit" });
    expect(held.learner.ridge).toBeGreaterThan(0);
    expect(held.warnings.join()).toMatch(/"b" is never taken when "rain" is 1.*no maximum-likelihood estimate/);
    expect(Math.abs(held.weights.price * held.logitScale - 1)).toBeLessThan(0.25);
  });

  test("bounds the odds of an option that is never taken as the likelihood does", async () => {
    const row = (b, rain, n) => ({
      values: { a: 1 - b, b, c: 0 },
      limits: { c: { upper: 0 } },
      features: { rain },
      weight: n,
    });
    const table = [row(0, 0, 5000), row(1, 0, 5000), row(0, 1, 50)];
    const { slopes, standardErrors, logitScale } = await fit(model, table, {
      solver,
      features: ["rain"],
      loss: "logit",
    });
    // The 50 wet rows lose 1.92 of log-likelihood at these odds.
    const odds = Math.exp(1.92 / 50) - 1;
    expect((slopes.rain.b - 1.96 * standardErrors["b.rain"]) * logitScale).toBeCloseTo(-Math.log(odds), 1);
  });

  test("has shares that match the rows', and the logit's own elasticities", async () => {
    const changed = rows.map((row) => ({ ...row, limits: { c: { upper: 0 } } }));
    const result = await expectedShares(found, rows, { solver, changed });
    expect(result.shares.a).toBeCloseTo(sum(rows.map(({ values }) => values.a)) / rows.length, 5);
    expect(result.changed.c).toBe(0);
    const chances = await chancesFor(found, rows);
    const pull = (k) => found.weights.price * found.logitScale * rows[k].attributes.price.a * chances[k].a;
    expect(result.elasticities.price.a.a).toBeCloseTo(
      -sum(chances.map(({ a }, k) => pull(k) * (1 - a))) / sum(chances.map(({ a }) => a)),
      2,
    );
    expect(result.elasticities.price.a.b).toBeCloseTo(
      sum(chances.map(({ b }, k) => pull(k) * b)) / sum(chances.map(({ b }) => b)),
      2,
    );
  });
});

test("a feature in words has a slope for each category but the commonest", async () => {
  const lines = alike(plainCost, 90).map(({ values, features }, k) =>
    [options.find((name) => values[name]), features.rain ? "Wet" : k % 3 ? (k % 2 ? "dry" : "ｄｒｙ") : "foggy"].join(),
  );
  const rows = await readObservations(["choice,sky", ...lines].join("\n"), model, { features: ["sky"] });
  const found = await fit(model, rows, { solver, features: ["sky"], loss: "logit" });
  expect(found.terms.features).toHaveLength(2);
  const warnings = [];
  const asked = await readConditions("sky\nwet\nfoggy\nhail", model, {
    fit: found,
    onWarning: (one) => warnings.push(one),
  });
  const [wet, foggy] = await chancesFor(found, asked);
  const share = (sky) =>
    lines.filter((line) => line === `b,${sky}`).length / lines.filter((line) => line.endsWith(sky)).length;
  expect(wet.b).toBeCloseTo(share("Wet"), 5);
  expect(foggy.b).toBeCloseTo(share("foggy"), 5);
  expect(warnings).toEqual([expect.stringContaining('line 4: the fit never saw "hail"')]);
  const long = "case,option,sky\n1,a,wet\n1,b,foggy\n2,a,wet\n2,b,wet";
  await expect(readConditions(long, model, { fit: found })).rejects.toThrow('line 3: "sky" changes within one choice');
});

describe("people with tastes of their own", async () => {
  const truth = { price: [1, 0.3], wait: [0.4, 0.7] };
  const tastes = (draw) => {
    const [perPrice, perWait] = Object.values(truth).map(([mean, spread]) => mean + spread * draw());
    return (_, price, wait) => perPrice * price + perWait * wait;
  };
  const people = choosers({ people: 200, rows: 30, seed: 2, tastes });
  const [rows, later] = [people.flatMap((own) => own.slice(0, 10)), people.flatMap((own) => own.slice(10))];
  const found = await fit(model, rows, { ...common, constants: "none", personColumn: "who" });

  test.each(Object.entries(truth))(
    "the mean and spread of %s are within three standard errors",
    (name, [mean, spread]) => {
      const { logitScale, standardErrors, tastes } = found;
      expect(Math.abs(allWeights(found)[name] * logitScale - mean)).toBeLessThan(3 * standardErrors[name] * logitScale);
      expect(Math.abs(tastes.spreads[name] * logitScale - spread)).toBeLessThan(
        3 * tastes.spreadErrors[name] * logitScale,
      );
      expect(Math.max(standardErrors[name], tastes.spreadErrors[name]) * logitScale).toBeLessThan(0.12);
    },
  );

  test("chances are calibrated, and sharper for a known person than for a stranger", async () => {
    const scores = [];
    for (const asked of [later, later.map((row) => ({ ...row, labels: {} }))]) {
      const chances = await chancesFor(found, asked);
      const bets = asked.flatMap(({ values }, k) => options.map((name) => [chances[k][name], values[name]]));
      for (let bin = 0; bin < 5; bin++) {
        const own = bets.filter(([chance]) => Math.min(4, Math.floor(5 * chance)) === bin);
        expect(Math.abs(sum(own.map(([chance, outcome]) => outcome - chance)) / own.length)).toBeLessThan(0.04);
      }
      scores.push(sum(bets.map(([chance, outcome]) => (outcome ? Math.log(chance) : 0))) / asked.length);
    }
    expect(scores[0]).toBeGreaterThan(scores[1] + 0.04);
  });

  test("samples are of the person's own weights, so they agree more for a known person", async () => {
    const agreements = async (asked) =>
      (await predictEach(found, asked, { solver, samples: 50 })).map(({ spread }) => spread.agreement);
    const asked = later.filter((_, k) => k % 20 === 0);
    const [known, strange] = [await agreements(asked), await agreements(asked.map((row) => ({ ...row, labels: {} })))];
    expect(Math.min(...known)).toBeGreaterThan(0.2);
    expect(sum(known) / 200).toBeGreaterThan(sum(strange) / 200 + 0.05);
  });

  test("a saved fit knows a person in any case or spacing, and warns of a stranger", async () => {
    const saved = await readFit([...writeFit(found)].join(""));
    const as = (who) => ({ attributes: rows[0].attributes, labels: { Who: who } });
    const [known, respelled, stranger] = await chancesFor(saved, [as("P 7"), as(" p  7"), as("Zed")]);
    expect(respelled).toEqual(known);
    expect(stranger).not.toEqual(known);
    expect(unknownPeople(saved, [as("p 7")])).toEqual([]);
    expect(unknownPeople(saved, [as("P 7"), as("Zed")])).toEqual([expect.stringContaining('does not know "Zed"')]);
  });

  test("people who are alike share their weights, and repeating their rows does not shrink the errors", async () => {
    const same = choosers({ people: 80, rows: 6, seed: 3, tastes: () => plainCost }).flat();
    const given = { ...common, loss: "logit", personColumn: "who" };
    const once = await fit(model, same, { ...given, loss: "auto" });
    expect(once.tastes).toBeUndefined();
    expect(once.warnings.join()).toContain("no clear sign that people differ");
    const errorOf = async (some) => {
      const { standardErrors, logitScale } = await fit(model, some, {
        ...given,
        attributes: [],
        features: ["rain"],
        constants: "none",
      });
      return standardErrors["b.rain"] * logitScale;
    };
    expect(await errorOf([...same, ...same, ...same])).toBeCloseTo(await errorOf(same), 4);
  });
});

describe("curves", () => {
  const bent = (_, price, wait) => price + 1.5 * Math.max(0, wait - 2);

  test("bend only the attribute whose effect does, and predictions follow them", async () => {
    const found = await fit(model, alike(bent, 2500), { ...common, curves: ["auto"] });
    expect(Object.keys(found.curves)).toEqual(["wait"]);
    const logOdds = async (wait) => {
      const attributes = { price: { a: 1, b: 1 }, wait: { a: wait, b: 0.5 } };
      const { chances } = await predict(found, { solver, attributes, limits: { c: { upper: 0 } } });
      return Math.log(chances.b / chances.a);
    };
    expect(Math.abs(await logOdds(1.7))).toBeLessThan(0.4);
    expect(Math.abs((await logOdds(3.5)) - 2.25)).toBeLessThan(0.4);
    const shares = await expectedShares(found, found.observations, { solver, elasticities: false });
    expect(shares.shares.b).toBeCloseTo(sum(found.observations.map(({ values }) => values.b)) / 2500, 4);
  });

  test("are not found in straight effects, and are refused where they cannot be fitted", async () => {
    const found = await fit(model, alike(plainCost), { ...common, curves: ["wait"] });
    expect(found.curves).toBeUndefined();
    expect(found.warnings.join()).toContain('no clear sign of a bend in the effect of "wait"');
    await expect(fit(model, alike(plainCost), { ...common, curves: ["wiat"] })).rejects.toThrow(/"wiat".*"wait"/);
    await expect(fit(model, alike(plainCost), { ...common, curves: ["wait"], clusters: 2 })).rejects.toThrow(
      "with `clusters`",
    );
  });
});

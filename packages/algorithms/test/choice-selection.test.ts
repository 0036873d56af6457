import { fit, predictEach } from "@quantile-io/algorithms";
import { readFit, writeFit } from "@quantile-io/io";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, test, vi } from "vitest";
import { choiceModel, choosers } from "./choosers.js";

const solver = await highs();
const model = choiceModel();
const common = { solver, attributes: ["price", "wait"], constants: "none", timeLimit: 600 };
const costOf = (perPrice, perWait) => (_, price, wait) => perPrice * price + perWait * wait;

describe("with no loss given", () => {
  test("loose choices get the maximum-likelihood estimate, and no program is solved", async () => {
    const rows = choosers({ people: 500, rows: 1, seed: 4, tastes: () => costOf(1, 0.4) }).flat();
    const counting = { ...solver, load: undefined, solve: vi.fn(solver.solve) };
    const found = await fit(model, rows, { ...common, solver: counting });
    expect(found.learner.reason).toContain("near misses");
    expect(found.weights).toEqual((await fit(model, rows, { ...common, loss: "logit" })).weights);
    expect(found.quality.baselines["only:price"].hits).toBeGreaterThan(0.5);
    expect(counting.solve).not.toHaveBeenCalled();
  });

  test.each([
    ["outliers", (draw) => (draw() > 0.8 ? costOf(0, 0) : costOf(100, 40))],
    ["a smaller cluster", (draw) => (draw() > 0.8 ? costOf(20, -100) : costOf(100, 40))],
  ])("exact choices among %s are left to the quantile loss", async (_, tastes) => {
    const found = await fit(model, choosers({ people: 300, rows: 1, seed: 5, tastes }).flat(), common);
    expect(found.learner.loss).toBe("quantile");
    expect(found.weights.wait / found.weights.price).toBeCloseTo(0.4, 1);
  });
});

describe("clusters of people", () => {
  const clustered = { ...common, clusters: "auto", clusterBy: "who" };
  const truth = [
    [1.2, 0.2],
    [0.3, 1.5],
    [-0.8, 0.4],
  ];
  const kindOf = (person) => [0, 0, 0, 1, 1, 2][person % 6];
  let drawn = 0;
  const people = choosers({ people: 180, rows: 10, seed: 6, tastes: () => costOf(...truth[kindOf(drawn++)]) });

  test("are found with their weights, within three standard errors, and predict their own people", async () => {
    const found = await readFit([...writeFit(await fit(model, people.flat(), clustered))].join(""));
    expect(found.learner.reason).toContain("near misses");
    expect(found.clusters.map(({ share }) => Math.round(6 * share))).toEqual([3, 2, 1]);
    for (const [c, { weights, standardErrors, logitScale }] of found.clusters.entries()) {
      for (const [j, name] of common.attributes.entries()) {
        expect(Math.abs(weights[name] * logitScale - truth[c][j])).toBeLessThan(3 * standardErrors[name] * logitScale);
        expect(standardErrors[name] * logitScale).toBeLessThan(0.15);
      }
    }
    const right = found.observations.filter(({ cluster }, k) => cluster === kindOf(Math.floor(k / 10)));
    expect(right.length).toBeGreaterThan(0.9 * 1800);
    const some = found.observations.slice(0, 60);
    const predictions = await predictEach(found, some, { solver });
    expect(
      predictions.map(({ decision }, k) => Object.keys(decision).every((j) => decision[j] === some[k].values[j])),
    ).toEqual(some.map(({ explained }) => explained));
  });

  test("are as many as were asked for, and only one where people are alike", async () => {
    const two = await fit(model, people.flat(), { ...clustered, clusters: 2, loss: "logit" });
    expect(two.clusters).toHaveLength(2);
    const alike = choosers({ people: 150, rows: 8, seed: 7, tastes: () => costOf(1, 0.4) }).flat();
    expect((await fit(model, alike, clustered)).clusters.map(({ share }) => share)).toEqual([1]);
  });
});

import { applyLimits, defineModel } from "@quantile-io/core";
import { solve } from "@quantile-io/geometry";
import { readModel, readObservations } from "@quantile-io/io";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, test } from "vitest";
import { runAttempt } from "../src/prediction/attempt.js";
import { caseFiles } from "../src/prediction/case-files.js";
import { drawCase, familyNames } from "../src/prediction/cases.js";
import { perturbed } from "../src/prediction/family.js";
import { score } from "../src/prediction/score.js";
import { describePrediction } from "../src/prediction/tables.js";
import { seededRandom } from "../src/random.js";

const solver = await highs();

describe.each(familyNames)("the family %s", async (name) => {
  const size = { seed: 1, rows: 10, unseen: 30 };
  const drawn = await drawCase(name, size, solver);
  const { model, unseen } = drawn;

  test("is decided by its seed, and more rows extend fewer", async () => {
    const more = await drawCase(name, { ...size, rows: 12, unseen: 1 }, solver);
    expect([more.observations.slice(0, 10), more.unseen[0]]).toEqual([drawn.observations, unseen[0]]);
  });

  test("rewards the true cost, and neither a rough one nor one decision for all rows", async () => {
    const best = unseen.map(({ decision }) => decision);
    expect(score(model, unseen, best)).toEqual({ hits: 1, regret: 0, missing: 0, infeasible: 0 });
    const random = seededRandom(0);
    const rough = [];
    for (const { conditions, cost } of unseen) {
      const objective = perturbed(cost, 0.5, random);
      rough.push((await solve({ ...applyLimits(model, conditions.limits), objective }, { solver })).decision);
    }
    expect(score(model, unseen, rough).hits).toBeLessThan(0.8);
    expect(
      score(
        model,
        unseen,
        best.map(() => best[0]),
      ).hits,
    ).toBeLessThan(0.6);
  });

  test("reads back from its files", async () => {
    const files = caseFiles(drawn);
    const read = await readModel(files["model.lp"]);
    const { attributes, features } = drawn.options ?? {};
    expect(read.constraints).toHaveLength(model.constraints.length);
    expect(await readObservations(files["decisions.csv"], read, { attributes, features })).toMatchObject(
      drawn.observations,
    );
  });
});

test("a score counts misses, gaps and broken limits apart", () => {
  const model = defineModel({ sense: "maximize", variables: { x: { upper: 10, integer: true } } });
  const unseen = new Array(5).fill({ conditions: {}, cost: { x: 2 }, objective: 20 });
  const predictions = [{ x: 10 }, { x: 6 }, null, { x: 11 }, { x: 9.5 }];
  expect(score(model, unseen, predictions)).toEqual({ hits: 0.2, regret: 0.2, missing: 1, infeasible: 2 });
});

test("a ratio that the time limit cut short meets no target", () => {
  const done = (seconds) => ({ status: "feasible", seconds });
  const runs = [{ case: "a", seed: 0, loss: "logit", solver: "highs", ...done(3), verdictSeconds: 1, hits: 1 }];
  const text = (several) =>
    describePrediction({ runs, clusters: [{ case: "a", seed: 0, one: done(4), several }] }).join("\n");
  expect(text(done(10))).toMatch(/at most 0.5. The target of 0.333 is missed.*at most 2.5. The target of 5 is met/s);
  expect(text({ ...done(10), stopped: "time-limit" })).toContain("the target of 5 is not judged");
});

test("losses stand side by side, and a run without predictions has no hits", () => {
  const run = (loss, seed, hits) => ({
    case: "a",
    solver: "highs",
    status: "feasible",
    seconds: 2 + seed,
    loss,
    seed,
    hits,
  });
  const runs = [run("logit", 0, 0.5), run("logit", 1, 1), run("margin", 0, 0.5), run("margin", 1, undefined)];
  const table = describePrediction({ runs, clusters: [] })[1].replace(/ +/g, " ").split("\n");
  expect([table[0], table[2]]).toEqual([
    "| case | solver | logit % | margin % | logit s | margin s |",
    "| a | highs | 75 | 25 | 2.5 | 2.5 |",
  ]);
});

test("an attempt fits and predicts in a process of its own, and a refusal becomes a result", async () => {
  const model = defineModel({ variables: { x: { upper: 4 }, y: { upper: 4 } } });
  const observations = [0, 0.1, -0.1, 0.05].map((noise) => ({ values: { x: 4 + noise, y: noise } }));
  const unseen = [{ limits: { x: { upper: 7 } } }];
  const attempt = { model, observations, unseen, options: { timeLimit: 60 }, solver: "highs", threads: 1 };
  const outcome = await runAttempt(attempt);
  expect(outcome.predictions).toEqual([{ x: 7, y: 0 }]);
  expect(outcome.verdictSeconds).toBeLessThan(outcome.seconds);
  expect((await runAttempt({ ...attempt, observations: [] })).status).toBe("refused");
});

import { predictEach, score } from "@quantile-io/algorithms";
import { defineModel } from "@quantile-io/core";
import { seededRandom } from "@quantile-io/core/internal";
import { expect, test } from "vitest";
import { found, modes, solver, times, travel, trip } from "./worlds.js";

const model = defineModel({
  variables: { coal: { upper: 60 }, gas: { upper: 60 } },
  constraints: { need: { coefficients: { coal: 1, gas: 1 }, equal: 80 } },
  objective: { coal: 2, gas: 1 },
});
const row = (need, coal, gas, more = {}) => ({ limits: { need: { rhs: need } }, values: { coal, gas }, ...more });
const rows = times(9, (k) => row(70 + 2 * k, 60, 10 + 2 * k, { time: k }));
const fitted = await found(model, rows, { halfLife: "none" });

test("gives the errors that a hand would, overall and by variable", async () => {
  const result = await score(fitted, [row(100, 58, 42), row(110, 60, null)], { solver });
  expect(result).toMatchObject({ rows: 2, fit: { error: 1 } });
  // The typical row is (60, 18), the latest (60, 26), and the objective burns gas first.
  expect(result.baselines).toMatchObject({ typical: { error: 6.5 }, latest: { error: 4.5 }, objective: { error: 14 } });
  expect(Object.keys(result.baselines)[0]).toBe("latest");
  expect(result.variables.coal).toMatchObject({ error: 1, bias: 1, baselines: { objective: 14 } });
  expect(result.variables.gas).toMatchObject({ error: 2, bias: -2, baselines: { typical: 24, latest: 16 } });
  expect(result.warnings).toBeUndefined();
});

test("counts a row of weight 2 as the row given twice", async () => {
  const [one, other] = [row(100, 58, 42), row(90, 50, 40)];
  const twice = await score(fitted, [one, one, other], { solver });
  const weighed = await score(
    fitted,
    [
      { ...one, weight: 2 },
      { ...other, weight: 1 },
    ],
    { solver },
  );
  expect([weighed.fit, weighed.baselines.typical]).toEqual([twice.fit, twice.baselines.typical]);
  expect(twice.fit.error).toBeCloseTo(14 / 3, 4);
});

test("warns of rows that it leaves out, and of the fit's own", async () => {
  const result = await score(fitted, [row(100, 60, 40), row(500, 60, 60)], { solver });
  expect([result.rows, result.warnings]).toEqual([1, [expect.stringMatching(/^1 of the 2 rows .* left out/)]]);
  expect((await score(fitted, rows, { solver })).warnings).toEqual([expect.stringContaining("that the fit saw")]);
  await expect(score(fitted, [row(500, 60, 60)], { solver })).rejects.toThrow("allow no decision");
  await expect(score(fitted, [], { solver })).rejects.toThrow("no decisions to score");
  await expect(score(fitted, [{ values: { oil: 1 } }], { solver })).rejects.toThrow('"oil" is no variable');
});

test("scores choices by predict's hits and chances, beside each attribute alone", async () => {
  const random = seededRandom(1);
  const trips = times(140, () => trip(random, { whim: 1 }));
  const [seen, later] = [trips.slice(0, 80), trips.slice(80)];
  const result = await found(travel, seen, { attributes: ["minutes", "fare"], constants: "none", loss: "logit" });
  const scored = await score(result, later, { solver });

  const taken = (values) => modes.find((mode) => values[mode] === 1);
  const share = (holds) => later.filter(holds).length / later.length;
  const predictions = await predictEach(result, later, { solver });
  const hits = share(({ values }, k) => taken(values) === taken(predictions[k].decision));
  const quickest = share(
    ({ values, attributes: { minutes } }) => minutes[taken(values)] === Math.min(...Object.values(minutes)),
  );
  expect(scored.fit.hits).toBeCloseTo(hits, 5);
  expect(scored.baselines["only:minutes"].hits).toBeCloseTo(quickest, 5);
  const logs = later.map(({ values }, k) =>
    Math.log(
      [predictions[k], ...predictions[k].alternatives].find(({ decision }) => taken(decision) === taken(values)).chance,
    ),
  );
  expect(scored.fit.logChance).toBeCloseTo(logs.reduce((sum, log) => sum + log) / later.length, 4);
});

import { normal, seededRandom } from "@quantile-io/core/internal";
import { expect, it } from "vitest";
import { likelihoodsOf } from "../src/descent/objectives.js";
import { costsOf, matchesOf, startsOf } from "../src/pools/table.js";
import { Contenders } from "../src/uncertainty/contenders.js";
import { Chain } from "../src/uncertainty/posterior.js";
import { signLimits } from "../src/weights/limits.js";
import { coordinatesOf, weightSpace, weightsAt } from "../src/weights/space.js";

const FLOOR = 0.03;
const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));

/** Choices among random options by the weights (1, 0). Every seventh row takes its first option, whatever that costs. */
function choices(random, rows, options) {
  const values = times(2 * rows * options, () => normal(random));
  const matches = times(rows, (k) => {
    const costs = times(options, (a) => values[2 * (k * options + a)]);
    return costs.map((cost, a) => Number(k % 7 === 6 ? a === 0 : cost === Math.min(...costs)));
  });
  return {
    groupStarts: startsOf(times(rows, () => 1)),
    rowStarts: startsOf(times(rows, () => options)),
    entryStarts: startsOf(times(rows * options, () => 2)),
    columns: Int32Array.from(values, (_, t) => t % 2),
    values: Float64Array.from(values),
    matches: Float64Array.from(matches.flat()),
    lengths: new Float64Array(rows * options).fill(1),
  };
}

it.each([1, 2, 3, 4])(
  "a chain on the contenders of table %i has the quantiles of the whole table's posterior",
  (seed) => {
    const random = seededRandom(seed);
    const table = choices(random, 14, 60);
    const space = weightSpace(table, signLimits(2), []);
    const [floors, counts] = [new Float64Array(14).fill(FLOOR), new Float64Array(14).fill(1)];
    const slopeOf = ([x, y]) => Math.atan2(y, x);
    // With two weights, the posterior is a function of one angle, and can be summed.
    const grid = times(20_000, (at) => {
      const angle = (2 * Math.PI * at) / 20_000;
      const weights = weightsAt(space, Float64Array.of(Math.cos(angle), Math.sin(angle)));
      return {
        slope: slopeOf(weights),
        mass: matchesOf(table, weights).reduce((all, match) => all * (FLOOR + match), 1),
      };
    });
    const massBelow = (slope) => grid.reduce((sum, point) => sum + (point.slope <= slope ? point.mass : 0), 0);

    const start = weightsAt(space, coordinatesOf(space, Float64Array.of(1, 0)));
    const slopes = times(8, () => Chain.from(table, space, start, floors, counts, random, 1e7).draws(300, 1e7))
      .flat()
      .map(slopeOf)
      .sort((a, b) => a - b);
    for (const share of [0.1, 0.5, 0.9]) {
      const reached = massBelow(slopes[Math.floor(share * slopes.length)]) / massBelow(Infinity);
      expect(Math.abs(reached - share)).toBeLessThan(0.06);
    }
  },
);

it("contenders are few, and flatter far weights until they have met them", () => {
  const table = choices(seededRandom(5), 200, 40);
  const contenders = new Contenders(table, new Float64Array(200).fill(FLOOR), new Float64Array(200).fill(1), 2);
  const [near, far] = [Float64Array.of(1, 0), Float64Array.of(1, 2)];
  expect(contenders.around(near).logs.length).toBeLessThan(table.matches.length / 10);
  expect(contenders.flattery(near)).toBe(0);
  expect(contenders.flattery(far)).toBeGreaterThan(10);
  contenders.around(far);
  expect(contenders.flattery(far)).toBe(0);
});

it("a row's likelihood is its match's softmax chance, to ten digits", () => {
  const table = choices(seededRandom(6), 50, 8);
  const weights = Float64Array.of(3, -2);
  const odds = costsOf(table, weights).map((cost) => Math.exp(-cost));
  likelihoodsOf(table, weights).forEach((likelihood, k) => {
    const row = odds.subarray(8 * k, 8 * k + 8);
    const chance = row[table.matches.indexOf(1, 8 * k) - 8 * k] / row.reduce((sum, one) => sum + one);
    expect(likelihood / chance).toBeCloseTo(1, 10);
  });
});

import { checkObjective, fit, predict } from "@quantile-io/algorithms";
import { applyLimits, defineModel, InputError } from "@quantile-io/core";
import { normal, seededRandom } from "@quantile-io/core/internal";
import { costCone, costRanges, rankingChains, readableRanges, solve } from "@quantile-io/geometry";
import { highs } from "@quantile-io/solver-highs";
import { expect, test } from "vitest";

const solver = await highs();
const names = ["a", "b", "c"];
const named = (values) => Object.fromEntries(names.map((name, j) => [name, values[j]]));
const determinant = ([a, b, c]) =>
  a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);

/** Every vertex of a model in three variables, by Cramer's rule. */
function verticesOf({ variables, constraints }) {
  const limits = [...constraints, ...variables.map((one) => ({ ...one, coefficients: { [one.name]: 1 } }))].map(
    (limit) => ({ ...limit, normal: names.map((name) => limit.coefficients[name] ?? 0) }),
  );
  const planes = limits.flatMap(({ normal, lower, upper }) =>
    [lower, upper].flatMap((level) => (level === null ? [] : { normal, level })),
  );
  const triples = planes.flatMap((p, i) =>
    planes.slice(0, i).flatMap((q, j) => planes.slice(0, j).map((r) => [p, q, r])),
  );
  return triples
    .map((triple) =>
      names.map(
        (_, j) =>
          determinant(triple.map(({ normal, level }) => normal.with(j, level))) /
          determinant(triple.map(({ normal }) => normal)),
      ),
    )
    .filter((x) =>
      limits.every(({ normal, lower, upper }) => {
        const level = normal.reduce((sum, weight, j) => sum + weight * x[j], 0);
        return Math.abs(level) < 1e6 && level >= (lower ?? -Infinity) - 1e-8 && level <= (upper ?? Infinity) + 1e-8;
      }),
    );
}

/** The least of `objective` over the costs for which no vertex beats a row, in a program that shares nothing with qio's. */
async function least({ model, observations, costLimits = [] }, objective, ranges) {
  const sign = model.sense === "maximize" ? -1 : 1;
  const constraints = observations.flatMap(({ values, limits }) =>
    verticesOf(applyLimits(model, limits)).map((vertex) => ({
      coefficients: named(names.map((name, j) => Number((sign * (vertex[j] - values[name])).toFixed(9)))),
      lower: 0,
    })),
  );
  const variables = named(names.map((name) => ranges[name] ?? { lower: null }));
  const result = await solve(
    defineModel({
      objective,
      variables,
      constraints: { ...[...constraints, ...costLimits.map(({ name: _, ...limit }) => limit)] },
    }),
    { solver },
  );
  return result.status === "optimal" ? result.objective : result.status === "unbounded" ? -Infinity : Infinity;
}

test.each([...Array(24).keys()])(
  "ranges and rankings agree with separate programs over the cone, seed %i",
  async (seed) => {
    const random = seededRandom(seed);
    const whole = (low, high) => low + Math.floor(random() * (high - low + 1));
    const row = () => ({ coefficients: named(names.map(() => whole(1, 5))), upper: whole(12, 24) });
    const model = defineModel({
      sense: seed % 2 ? "maximize" : "minimize",
      variables: named(names.map(() => ({ upper: whole(3, 6) }))),
      constraints: { p: row(), q: row(), ...(seed % 4 === 3 && { sum: { coefficients: named([1, 1, 1]), equal: 2 } }) },
    });
    const nonnegative = seed % 6 === 1;
    const objective = named(names.map(() => (nonnegative ? random() : normal(random))));
    const rows = [];
    for (let k = 0; k < (seed % 3 === 0 ? 6 : 1); k++) {
      const limits = seed % 3 === 0 ? { p: { rhs: 6 + 18 * random() }, q: { rhs: 6 + 18 * random() } } : undefined;
      rows.push({ limits, values: (await solve({ ...applyLimits(model, limits), objective }, { solver })).decision });
    }
    const found = await fit(model, rows, { solver, theta: 1, nonnegative, timeLimit: 600 });
    const per = names[(seed % 5) % 3];
    const { ranges, rankings, stopped } = await costRanges(found, { solver, per, timeLimit: Infinity });
    expect(stopped).toBeUndefined();

    for (const name of names) {
      for (const [end, direction] of [
        ["lowest", 1],
        ["highest", -1],
      ]) {
        let value = Infinity;
        for (const size of [1, -1])
          value = Math.min(value, await least(found, { [name]: direction }, { [per]: { lower: size, upper: size } }));
        expect(ranges[name][end], `${name} ${end}`).toEqual(
          value === -Infinity ? null : expect.closeTo(direction * value, 5),
        );
      }
    }
    const follows = (from, to) =>
      rankings.some(({ higher, lower }) => higher === from && (lower === to || follows(lower, to)));
    const box = named(names.map(() => ({ lower: -1, upper: 1 })));
    for (const [from, to] of names.flatMap((from) => names.flatMap((to) => (from === to ? [] : [[from, to]])))) {
      expect(follows(from, to), `${from} >= ${to}`).toBe((await least(found, { [from]: 1, [to]: -1 }, box)) > -1e-7);
    }
  },
);

const shop = (unit = 1, objective = {}) =>
  defineModel({
    sense: "maximize",
    objective,
    variables: { bread: { upper: 4 }, cake: { upper: 4 * unit } },
    constraints: {
      oven: { coefficients: { bread: 1, cake: 1 / unit }, upper: 6 },
      flour: { coefficients: { bread: 3, cake: 1 / unit }, upper: 13 },
    },
  });
const shopFit = (unit = 1, objective = {}) =>
  fit(shop(unit, objective), Array(6).fill({ values: { bread: 3.5, cake: 2.5 * unit } }), { solver });

test.each([1e-6, 1, 1e6])("a range follows its variable's unit of %d", async (unit) => {
  const { ranges } = await costRanges(await shopFit(unit), { solver, per: "cake" });
  expect([ranges.bread.lowest / unit, ranges.bread.highest / unit]).toEqual([
    expect.closeTo(1, 6),
    expect.closeTo(3, 6),
  ]);
});

test("sampled costs spread over the cone alike in any unit", async () => {
  const shares = [];
  for (const unit of [1e-3, 1, 1e3]) {
    const costs = await (await costCone(await shopFit(unit), { solver })).sample(2000);
    shares.push(costs.filter(({ bread, cake }) => bread > 2 * cake * unit).length / costs.length);
  }
  expect(shares).toEqual(shares.map(() => expect.closeTo(shares[1], 1)));
  expect(shares[1]).toBeGreaterThan(0.25);
});

test("under an equality, a cost set to 0 gives the others ranges, as the note says", async () => {
  const model = defineModel({
    variables: { coal: { upper: 60 }, gas: { upper: 50 }, oil: { upper: 40 } },
    constraints: { demand: { coefficients: { coal: 1, gas: 1, oil: 1 }, equal: 80 } },
  });
  const rangesUnder = async (costLimits) => {
    const found = await fit(model, [{ values: { coal: 60, gas: 20, oil: 0 } }], { solver, costLimits });
    return costRanges(found, { solver, per: "oil" });
  };
  const open = await rangesUnder(undefined);
  expect([open.ranges.gas.lowest, rankingChains(open)]).toEqual([null, [["oil", "gas", "coal"]]]);
  expect(open.notes.join()).toContain("Set one cost to 0");
  const { gas } = (await rangesUnder([{ name: "base", coefficients: { coal: 1 }, lower: 0, upper: 0 }])).ranges;
  expect([gas.lowest, gas.highest]).toEqual([0, 1]);
});

test("a misspelt unit is refused with the right name", async () => {
  const call = costRanges(await shopFit(), { solver, per: "bred" });
  await expect(call).rejects.toThrow(InputError);
  await expect(call).rejects.toThrow('did you mean "bread"?');
});

test("a logit fit gets Fieller's interval, and names the weights that it cannot tell apart", async () => {
  const logit = {
    ...(await shopFit()),
    terms: { attributes: ["minutes", "francs"], features: [], constants: "all" },
    weights: { minutes: 1.2, francs: 1 },
    constants: { bread: 0.5, cake: -0.5 },
    confounded: [["bread", "cake"]],
    standardErrors: { minutes: 0.1, francs: 0.05, bread: 0.1, cake: 0.1 },
    covariance: { minutes: { francs: 0.002 } },
  };
  const { ranges, notes, per } = await costRanges(logit, { solver });
  expect(per).toBe("francs");
  for (const ratio of [ranges.minutes.lowest, ranges.minutes.highest]) {
    expect(Math.abs(1.2 - ratio) / Math.sqrt(0.1 ** 2 - 2 * ratio * 0.002 + (ratio * 0.05) ** 2)).toBeCloseTo(1.96, 6);
  }
  expect([ranges.minutes.rounded, ranges.bread.lowest]).toEqual([1.2, null]);
  expect(notes).toEqual([
    expect.stringMatching(/"minutes" weighs as much as 1.2 of "francs" \(1 to 1.4/),
    expect.stringContaining('"bread" and "cake" apart'),
  ]);
});

/** Three ways to travel, of which one is taken. */
const trip = async () => ({
  ...(await shopFit()),
  model: defineModel({
    variables: { bus: {}, car: {}, tram: {} },
    constraints: { one: { coefficients: { bus: 1, car: 1, tram: 1 }, equal: 1 } },
  }),
  observations: [{ values: { bus: 1, car: 0, tram: 0 } }],
  terms: { attributes: ["minutes", "fare"], features: [], constants: "all" },
  weights: { minutes: 1, fare: 2 },
  constants: { bus: -3, car: 3, tram: 0 },
  confounded: [["bus", "car", "tram"]],
});

test("the constants of a choice are ranged as differences, in money", async () => {
  const cone = [
    { car: 1, bus: -1, fare: -2 },
    { car: -1, bus: 1, fare: 3.456 },
    { tram: 1, bus: -1 },
  ];
  const found = { ...(await trip()), cone };
  const result = await costRanges(found, { solver });
  expect([result.per, result.ranges.car.lowest, result.ranges.car.highest]).toEqual(["fare", null, null]);
  expect(result.differences).toMatchObject({
    car: { from: "bus", lowest: 2, fitted: 3, highest: 3.456 },
    tram: { from: "bus", lowest: 0, highest: null },
  });
  expect(readableRanges(found, result).map(({ label, highest }) => [label, highest])).toEqual([
    ["minutes", null],
    ["fare", 1],
    ["car - bus", 3.5],
    ["tram - bus", null],
  ]);
});

test("a difference's standard error counts the covariance, and needs one equality with equal terms", async () => {
  const covariance = { car: { bus: -0.12, fare: 0 }, bus: { car: -0.12, fare: 0 } };
  const found = { ...(await trip()), standardErrors: { minutes: 0.1, fare: 1e-9, bus: 0.4, car: 0.3 }, covariance };
  const { car, tram } = (await costRanges(found, { solver })).differences;
  expect([car.standardError, car.lowest, tram.lowest]).toEqual([0.35, expect.closeTo(3 - 1.96 * 0.35, 5), null]);

  const constraints = [{ ...found.model.constraints[0], coefficients: { bus: 1, car: 2, tram: 1 } }];
  const uneven = { ...found, model: { ...found.model, constraints } };
  const result = await costRanges(uneven, { solver });
  expect(readableRanges(uneven, result).map(({ label }) => label)).toEqual(["minutes", "fare"]);
  expect(result.notes.at(-1)).toContain('cannot tell "bus", "car" and "tram" apart');
});

test.each([
  ["inside the cone", { bread: 2, cake: 1 }],
  ["on its boundary", { bread: 1, cake: 1 }],
])("an objective %s agrees", async (_, objective) => {
  expect(await checkObjective(await shopFit(1, objective), { solver })).toMatchObject({
    agrees: true,
    sameDecisions: 1,
  });
});

test("an objective outside the cone gets the nearest that makes the rows' decision", async () => {
  const found = await shopFit(1, { bread: 4, cake: 1 });
  const { agrees, nearest } = await checkObjective(found, { solver });
  expect([agrees, nearest.bread / nearest.cake]).toEqual([false, expect.closeTo(3, 1)]);
  expect((await predict({ ...found, cost: nearest }, { solver })).decision).toEqual({ bread: 3.5, cake: 2.5 });
  expect(await checkObjective(await shopFit(), { solver })).toBeNull();
});

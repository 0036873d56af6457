import { normal, seededRandom } from "@quantile-io/core/internal";
import { solve } from "@quantile-io/geometry";
import { highs } from "@quantile-io/solver-highs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dietModel, exampleDiary, exampleTable, learnPreferences, recommendDiets } from "../src/index.js";

const solver = await highs();
const learn = (table, diary, options = {}) => learnPreferences(table, diary, { solver, timeLimit: 100, ...options });
const example = await learn(exampleTable, exampleDiary());

/** The diets form a triangle with the corners (0, 0), (4, 0) and (0, 4). */
const drinks = {
  foods: [
    { name: "tea", nutrients: { "Water (ml)": 250 } },
    { name: "coffee", nutrients: { "Water (ml)": 250 } },
  ],
  nutrients: [{ name: "Water (ml)", max: 1000 }],
};
const days = (pairs) => pairs.map(([tea, coffee]) => ({ servings: { tea, coffee } }));
const repeat = (count, pair) => Array.from({ length: count }, () => pair);

function expectWithinLimits({ diets, table }) {
  for (const { servings, nutrients } of diets) {
    for (const { name, min, max } of table.foods) {
      expect(servings[name]).toBeGreaterThanOrEqual(min ?? 0);
      expect(servings[name]).toBeLessThanOrEqual(max ?? Infinity);
    }
    for (const { name, min, max } of table.nutrients) {
      const total = table.foods.reduce((sum, food) => sum + food.nutrients[name] * servings[food.name], 0);
      expect(nutrients[name]).toBeCloseTo(total, 6);
      expect(total).toBeGreaterThanOrEqual((min ?? 0) * (1 - 1e-7));
      expect(total).toBeLessThanOrEqual((max ?? Infinity) * (1 + 1e-7));
    }
  }
}

describe("learning", () => {
  test("names the example's odd days, and leaves them out of the usual intake", () => {
    const odd = example.days.filter(({ verdict }) => verdict === "odd");
    expect(odd.map(({ date }) => date)).toEqual(["2025-03-08", "2025-03-15", "2025-03-22"]);
    const ordinary = example.days.filter((day) => !odd.includes(day));
    const mean = ordinary.reduce((sum, { servings }) => sum + servings["Type 9"], 0) / 25;
    expect(example.usual.servings["Type 9"]).toBeCloseTo(mean, 9);
  });

  test("the liking's own optimum is the first diet", async () => {
    const { decision } = await solve({ ...dietModel(exampleTable), objective: example.liking }, { solver });
    const [{ servings }] = (await recommendDiets(example, { solver })).diets;
    for (const name in decision) expect(servings[name]).toBeCloseTo(decision[name], 6);
  });

  test("the paper's own minimum of vitamin A is refused, with the most that can be had", async () => {
    const nutrients = exampleTable.nutrients.map((one) =>
      one.name === "Vitamin A (mcg)" ? { ...one, min: 900 } : one,
    );
    await expect(learn({ ...exampleTable, nutrients }, exampleDiary())).rejects.toThrow(
      /cannot all hold: .*"Vitamin A \(mcg\)" at least 900.*would allow a diet: .*"Vitamin A \(mcg\)" at least 81[34]/,
    );
  });

  test("a half-life follows a change of taste that the whole diary outvotes", async () => {
    const diary = days([...repeat(32, [4, 0]), ...repeat(8, [0.1, 3.9])]);
    const first = async (options) => (await recommendDiets(await learn(drinks, diary, options), { solver })).diets[0];
    expect((await first({})).servings).toEqual({ tea: 4, coffee: 0 });
    expect((await first({ halfLife: 2 })).servings).toEqual({ tea: 0, coffee: 4 });
  });

  test("a half-life goes by dates and not by order, and doubles tau each time", async () => {
    const dates = ["2025-03-15", "2025-03-01", "2025-03-08"];
    const diary = days([
      [3.9, 0],
      [3, 0],
      [3.5, 0],
    ]).map((day, k) => ({ ...day, date: dates[k] }));
    const learned = await learn(drinks, diary, { halfLife: 7 });
    expect(learned.days.map(({ tau }) => tau)).toEqual([0.25, 1, 0.5]);
    expect(learned.days.map(({ verdict }) => verdict)).toEqual(["fits", "fits", "fits"]);
    expect((await learn(drinks, diary, { halfLife: 7, tau: 0.5 })).days.map(({ tau }) => tau)).toEqual([0.5, 2, 1]);
  });

  test.each(["01/02/2025", "2025-02-30", "Monday"])("a half-life refuses the date %s", async (date) => {
    const diary = [{ servings: { tea: 4, coffee: 0 }, date, line: 2 }];
    await expect(learn(drinks, diary, { halfLife: 7 })).rejects.toThrow(`line 2: \`halfLife\` needs each day's age`);
  });

  test("a tau that no day meets gives no preferences", async () => {
    const result = await learn(
      drinks,
      days([
        [1, 1],
        [1.2, 1],
      ]),
      { tau: 0.1 },
    );
    expect(result.status).toBe("infeasible");
    await expect(recommendDiets(result, { solver })).rejects.toThrow("give preferences whose status");
  });

  test("a food that no day records is refused", async () => {
    await expect(learn(drinks, days([[4, null]]))).rejects.toThrow('no day records "coffee"');
  });
});

describe("recommending", () => {
  test("gives one diet where the diary supports only one", async () => {
    const { diets } = await recommendDiets(
      await learn(
        drinks,
        days([
          [4, 0.1],
          [3.9, 0],
        ]),
      ),
      { solver },
    );
    expect(diets).toMatchObject([{ basis: "best", servings: { tea: 4, coffee: 0 } }]);
  });

  test("gives runners-up where other corners explain the diary nearly alike", async () => {
    const { diets } = await recommendDiets(
      await learn(
        drinks,
        days([
          [3, 2.4],
          [3, 2.5],
        ]),
      ),
      { solver },
    );
    expect(diets).toMatchObject([
      { basis: "best", servings: { tea: 4, coffee: 0 }, tau: 2.5 },
      { basis: "runner-up", servings: { tea: 0 }, tau: 3 },
      { basis: "runner-up", servings: { tea: 0 }, tau: 3 },
    ]);
  });

  test("gives the usual mix and then the extremes that were eaten, where a whole edge is liked alike", async () => {
    const { diets } = await recommendDiets(
      await learn(
        drinks,
        days([
          [1, 3],
          [2, 2],
          [3, 1],
        ]),
        { tau: 0.1 },
      ),
      { solver },
    );
    expect(diets.map(({ basis }) => basis)).toEqual(["best", "tie", "tie"]);
    expect(diets[0].servings.tea).toBeCloseTo(2);
    expect(diets.map(({ servings }) => Math.round(servings.tea)).sort()).toEqual([1, 2, 3]);
  });

  test("without the favourite food, gives both diets that the diary leaves open", async () => {
    const { diets } = await recommendDiets(await learn(drinks, days([[4, 0]])), { solver, without: ["TEA"] });
    expect(diets.map(({ servings }) => servings.coffee).sort()).toEqual([0, 4]);
    expect(diets.map(({ servings }) => servings.tea)).toEqual([0, 0]);
    expect(diets[1].basis).toBe("other-liking");
  });

  test("takes a nutrient without its unit", async () => {
    const { diets } = await recommendDiets(await learn(drinks, days([[4, 0]])), { solver, max: { water: 500 } });
    expect(diets).toMatchObject([{ servings: { tea: 2, coffee: 0 }, nutrients: { "Water (ml)": 500 } }]);
  });

  test.each([
    [{ without: ["cofee"] }, 'did you mean "coffee"?'],
    [{ max: { water: null } }, "would eat ever more"],
    [{ min: { tea: 5 } }, 'These cannot all hold: "Water (ml)" at most 1000, at least 5 servings of "tea"'],
    [{ min: { tea: 1 }, without: ["tea"] }, "in both `without` and `min`"],
    [{ count: 0 }, "`count` is 0"],
  ])("refuses %j", async (options, message) => {
    await expect(recommendDiets(await learn(drinks, days([[4, 0]])), { solver, ...options })).rejects.toThrow(message);
  });

  test("tells a food from a nutrient of the same name, and takes any name", async () => {
    const table = {
      foods: ["Sugar", "__proto__"].map((name) => ({ name, nutrients: { Sugar: 1 } })),
      nutrients: [{ name: "Sugar", max: 4 }],
    };
    const learned = await learn(table, [{ servings: JSON.parse('{"Sugar": 0, "__proto__": 4}') }]);
    await expect(recommendDiets(learned, { solver, max: { Sugar: 1 } })).rejects.toThrow(
      '"food:Sugar" or "nutrient:Sugar"',
    );
    const { diets } = await recommendDiets(learned, { solver, max: { "nutrient:Sugar": 1 } });
    expect(Object.entries(diets[0].servings)).toEqual([
      ["Sugar", 0],
      ["__proto__", 1],
    ]);
  });

  test("every diet meets every limit, and any two differ by half a serving", async () => {
    const property = fc.asyncProperty(
      fc.nat(),
      fc.constantFrom({}, { tau: 1.8 }, { halfLife: 4 }),
      fc.boolean(),
      async (seed, options, change) => {
        const random = seededRandom(seed);
        const model = dietModel(exampleTable);
        const objective = Object.fromEntries(model.variables.map(({ name }) => [name, normal(random)]));
        const { decision } = await solve({ ...model, objective }, { solver });
        const diary = Array.from({ length: 12 }, () => ({
          servings: Object.fromEntries(
            Object.entries(decision).map(([name, amount]) => [name, amount + 0.8 * normal(random)]),
          ),
        }));
        const changes = change ? { without: ["Type 6"], max: { sodium: 2200 } } : {};
        const advice = await recommendDiets(await learn(exampleTable, diary, options), {
          solver,
          count: 4,
          ...changes,
        });
        expectWithinLimits(advice);
        advice.diets.forEach(({ servings }, at) => {
          for (const other of advice.diets.slice(0, at)) {
            const gaps = Object.keys(servings).map((name) => Math.abs(servings[name] - other.servings[name]));
            expect(Math.max(...gaps)).toBeGreaterThan(0.4999);
          }
        });
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 12 });
  });
});

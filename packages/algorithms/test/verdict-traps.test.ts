// Data that looks well explained and is not. Each trap is set beside sound data of the same shape where it can be.
import { predictEach } from "@quantile-io/algorithms";
import { defineModel } from "@quantile-io/core";
import { Clock, normal, seededRandom, shuffle } from "@quantile-io/core/internal";
import { describe, expect, test } from "vitest";
import { assessQuality } from "../src/verdict/assess.js";
import { byName, found, modes, solver, times, travel, trip } from "./worlds.js";

const names = ["a", "b", "c"];
const plants = ({ upper = null, exact = false, more = {}, budget = null } = {}) =>
  defineModel({
    variables: { ...Object.fromEntries(names.map((name) => [name, { upper }])), ...more },
    constraints: {
      need: {
        coefficients: byName([...names, ...Object.keys(more)], () => 1),
        ...(exact ? { equal: 100 } : { lower: 100 }),
      },
      ...(budget && { budget: { coefficients: byName(names, () => 1), upper: budget } }),
    },
  });
const valuesOf = (amounts) => byName(names, (name) => amounts[names.indexOf(name)]);
const noisy = (amounts, random, noise = 1) => valuesOf(amounts.map((amount) => amount + noise * normal(random)));
function atRandom(need, random) {
  const shares = names.map(() => -Math.log(1 - random()));
  return shares.map((share) => (need * share) / (shares[0] + shares[1] + shares[2]));
}
const randomRows = (count, random) => times(count, () => ({ values: valuesOf(atRandom(100, random)) }));
const withNeed = (need, values) => ({ limits: { need: { rhs: need } }, values });
const linear = { shape: "linear" };
const qualityOf = async (model, rows, options = {}) => (await found(model, rows, { ...linear, ...options })).quality;
const assess = (result, options = {}) => assessQuality(result, { solver, seed: 0, clock: new Clock(), ...options });

describe("what does not change a verdict", () => {
  /** Sound, half sound or random, by the seed. */
  function rowsFor(seed, varies) {
    const random = seededRandom(seed);
    return times(24, (k) => {
      const need = varies ? Math.round(50 + 100 * random()) : 100;
      const isSound = [true, k % 2 === 0, false][seed % 3];
      const values = noisy(isSound ? [need, 0, 0] : atRandom(need, random), random, 0.5);
      return varies ? withNeed(need, values) : { values };
    });
  }
  const order = ["poor", "weak", "good"];

  test.each([0, 1, 2, 3, 4, 5])("a huge bound, idle rows or copies, with seed %i", async (seed) => {
    const varies = seed >= 3;
    const rows = rowsFor(seed, varies);
    const plain = await qualityOf(plants(), rows);
    expect(plain.verdict === "good").toBe(seed % 3 === 0);
    for (const upper of [9999, 1e7]) expect((await qualityOf(plants({ upper }), rows)).verdict).toBe(plain.verdict);

    const random = seededRandom(seed, 1);
    const idle = times(48, () => withNeed(0, noisy([0, 0, 0], random, 0.05)));
    expect((await qualityOf(plants(), [...idle, ...rows])).verdict).toBe(plain.verdict);

    for (const kept of [3, 24]) {
      const once = kept === 24 ? plain : await qualityOf(plants(), rows.slice(0, kept));
      const copied = await qualityOf(plants(), times(4, () => rows.slice(0, kept)).flat());
      expect(order.indexOf(copied.verdict)).toBeLessThanOrEqual(order.indexOf(once.verdict));
    }
  });

  test.each([0, 1, 2, 3, 4, 5])("a weight of 2 in place of a second copy, with seed %i", async (seed) => {
    const rows = rowsFor(seed, seed >= 3);
    const counted = rows.map((row, k) => ({ ...row, labels: { n: k % 3 ? "1" : "2" } }));
    const weighed = await found(plants(), counted, { ...linear, weightColumn: "n" });
    const twice = await found(
      plants(),
      rows.flatMap((row, k) => (k % 3 ? row : [row, row])),
      linear,
    );
    expect([weighed.quality.verdict, weighed.decision]).toEqual([twice.quality.verdict, twice.decision]);
    expect(weighed.quality.fit.error / twice.quality.fit.error).toBeCloseTo(1, 1);
  });
});

describe("random rows are not good", () => {
  test("under a placeholder in a constraint, or in a column of bounds", async () => {
    const rows = randomRows(20, seededRandom(1));
    expect((await qualityOf(plants({ budget: 1e6 }), rows)).verdict).toBe("poor");
    const limits = Object.fromEntries(names.map((name) => [name, { upper: 9999 }]));
    const bounded = rows.map((row) => ({ ...row, limits }));
    expect((await qualityOf(plants({ upper: 100 }), bounded)).verdict).toBe("poor");
  });

  test("among rows whose limits force the decision", async () => {
    const random = seededRandom(2);
    const rows = times(45, (k) => {
      const need = k % 4 ? 300 : 60 + 40 * random();
      return withNeed(need, noisy(k % 4 ? [100, 100, 100] : atRandom(need, random), random, 0.2));
    });
    expect(await qualityOf(plants({ upper: 100, exact: true }), rows)).toMatchObject({ verdict: "poor", rows: 12 });
  });

  test.each([
    ["next to no demand", 0.5, false],
    ["demand for nearly all that can be made", 299, true],
  ])("among rows with %s", async (_, usual, exact) => {
    const random = seededRandom(14);
    const rows = times(45, (k) => {
      const need = k % 4 ? usual + 0.5 * random() : 60 + 40 * random();
      return withNeed(
        need,
        valuesOf(need > 100 ? atRandom(300 - need, random).map((gap) => 100 - gap) : atRandom(need, random)),
      );
    });
    expect(await qualityOf(plants({ upper: 100, exact }), rows)).toMatchObject({ verdict: "poor", rows: 12 });
  });

  test("beside one wild row that stretches every range", async () => {
    const rows = [...randomRows(29, seededRandom(3)), { values: valuesOf([9000, 9000, 9000]) }];
    expect((await qualityOf(plants({ upper: 9999 }), rows)).verdict).toBe("poor");
  });

  test("among many variables that are never used", async () => {
    const unused = times(27, (j) => `z${j}`);
    const model = plants({ upper: 100, exact: true, more: Object.fromEntries(unused.map((name) => [name, {}])) });
    const rows = randomRows(30, seededRandom(4)).map(({ values }) => ({
      values: { ...values, ...byName(unused, () => 0) },
    }));
    expect((await qualityOf(model, rows)).verdict).not.toBe("good");
  });

  test("under a curved cost, though it follows a demand that varies widely", async () => {
    const random = seededRandom(16);
    const many = times(20, (j) => `p${j}`);
    const model = defineModel({
      variables: Object.fromEntries(many.map((name) => [name, {}])),
      constraints: { need: { coefficients: byName(many, () => 1), equal: 100 } },
    });
    const rows = times(32, (k) => {
      const [need, shares] = [100 + 30 * k, byName(many, () => -Math.log(1 - random()))];
      const total = Object.values(shares).reduce((sum, share) => sum + share);
      return withNeed(
        need,
        byName(many, (name) => (need * shares[name]) / total),
      );
    });
    expect((await qualityOf(model, rows, { shape: "curved" })).verdict).toBe("poor");
  });

  test("where most rows give only a variable that is always 0", async () => {
    const random = seededRandom(19);
    const rowsBy = (shareOf) =>
      times(50, (k) => {
        const share = shareOf();
        return { values: k % 4 ? { a: null, b: null, c: 0 } : valuesOf([100 * share, 100 - 100 * share, 0]) };
      });
    const model = plants({ exact: true });
    expect(await qualityOf(model, rowsBy(random))).toMatchObject({ verdict: "weak", causes: ["gaps"] });
    expect(
      (
        await qualityOf(
          model,
          rowsBy(() => 1 - 0.01 * random()),
        )
      ).verdict,
    ).toBe("good");
  });

  test("behind a meter that is stuck near a corner", async () => {
    const stuck = times(60, () => ({ values: valuesOf([99.3, 0.4, 0.6]) }));
    const quality = await qualityOf(plants({ upper: 100 }), [...randomRows(15, seededRandom(5)), ...stuck]);
    expect(quality).toMatchObject({ verdict: "weak", causes: ["few-rows"] });
  });
});

test("a steady gap is a missing limit, though it is small beside the model's range", async () => {
  const random = seededRandom(6);
  const rowsAt = (amounts) => times(30, () => ({ values: noisy(amounts, random, 0.3) }));
  const capped = await qualityOf(plants({ exact: true }), rowsAt([93, 7, 0]));
  expect(capped).toMatchObject({ verdict: "weak", causes: ["missing-limit", "not-linear"] });
  expect((await qualityOf(plants({ exact: true }), rowsAt([100, 0, 0]))).verdict).toBe("good");
});

test("a fit that is wrong only at the highest demands is not good, though as many outliers would leave it so", async () => {
  const random = seededRandom(17);
  const rowsWhere = (isOff) =>
    shuffle(
      times(60, (k) => k),
      random,
    ).map((k) => {
      const need = 50 + 2 * k;
      return withNeed(need, noisy(isOff(k) ? [need / 2, need / 2, 0] : [need, 0, 0], random, 0.3));
    });
  expect(
    (
      await qualityOf(
        plants(),
        rowsWhere((k) => k >= 50),
      )
    ).causes,
  ).toContain("missing-limit");
  expect(
    (
      await qualityOf(
        plants(),
        rowsWhere((k) => k % 6 === 0),
      )
    ).verdict,
  ).toBe("good");
});

test("outliers that all lie to one side are no second cluster", async () => {
  const random = seededRandom(15);
  const offside = () => [40, 30, 30].map((amount) => amount + 10 * normal(random));
  const rows = times(40, (k) => ({ values: noisy(k % 4 ? [100, 0, 0] : offside(), random) }));
  expect(await qualityOf(plants({ exact: true }), rows)).toMatchObject({ verdict: "good", causes: [] });
});

test("rows in the wrong unit break the limits, though no cost moves a variable as far as they scatter", async () => {
  const random = seededRandom(13);
  const rows = times(20, () => ({ values: noisy([60_000, 30_000, 10_000], random, 5000) }));
  const quality = await qualityOf(plants({ exact: true }), rows);
  expect([quality.verdict, quality.causes[0]]).toEqual(["poor", "broken-limits"]);
});

test("rows along an edge are a tie, and rows at its ends are two clusters", async () => {
  const random = seededRandom(7);
  const rowsAt = (share) => times(40, (k) => ({ values: noisy([100 * share(k), 100 - 100 * share(k), 0], random) }));
  const along = await qualityOf(
    plants({ exact: true }),
    rowsAt((k) => k / 39),
  );
  expect(along).toMatchObject({ verdict: "weak", causes: ["tie"] });
  expect(along.reasons.join()).toContain('"a" and "b" can change');
  expect(
    (
      await qualityOf(
        plants({ exact: true }),
        rowsAt((k) => k % 2),
      )
    ).causes,
  ).toEqual(["two-camps"]);
});

test("the figure that it quotes for the fit is the one that predict gives", async () => {
  const random = seededRandom(8);
  const rows = times(30, (k) => {
    const need = 50 + 2 * k;
    return {
      ...withNeed(need, noisy([40, Math.min(40, need - 40), Math.max(0, need - 80)], random, 0.3)),
      line: k + 2,
    };
  });
  const result = await found(plants({ upper: 9999 }), rows, linear);
  const [, name, seen, line, given] = /"(\w)" is (\S+) on line (\d+), where the fit gives ([\d.]*\d)/.exec(
    result.quality.reasons.join(" "),
  );
  const row = rows[line - 2];
  const [{ decision }] = await predictEach(result, [row], { solver });
  expect([Number(seen), Number(given)]).toEqual(
    [row.values[name], decision[name]].map((x) => Number(x.toPrecision(3))),
  );
});

describe("choices", () => {
  const terms = { attributes: ["minutes", "fare"], constants: "none" };
  const taking = (row, taken) => ({ attributes: row.attributes, values: byName(modes, (mode) => +(mode === taken)) });
  const cheapest = (cost) => modes.reduce((best, mode) => (cost(mode) < cost(best) ? mode : best));
  function tripsBy(costOf, count = 100) {
    const random = seededRandom(9);
    return times(count, () => {
      const row = trip(random);
      return taking(
        row,
        cheapest((mode) => costOf(row.attributes.minutes[mode], row.attributes.fare[mode], mode)),
      );
    });
  }

  test("that one attribute alone predicts better are not good, and it is named", async () => {
    const result = await found(
      travel,
      tripsBy((minutes) => minutes),
      terms,
    );
    expect(result.quality.verdict).toBe("good");
    const quality = await assess({ ...result, weights: { minutes: 1, fare: 1.2 } });
    expect(quality).toMatchObject({ verdict: "weak", causes: ["beaten"], baselines: { "only:minutes": { hits: 1 } } });
    expect(quality.fit.hits).toBeGreaterThan(0.75);
    expect(quality.reasons[0]).toContain('The best plain baseline, "minutes" alone, gets 100%.');
  });

  test("at random are not good where an attribute was recorded only for the option taken", async () => {
    const random = seededRandom(18);
    const rows = times(40, () => {
      const [{ attributes }, taken] = [trip(random), modes[Math.floor(3 * random())]];
      const fare = byName(modes, (mode) => (mode === taken ? 1 + attributes.fare[mode] : 0));
      return taking({ attributes: { ...attributes, fare } }, taken);
    });
    expect(await qualityOf(travel, rows, terms)).toMatchObject({ verdict: "weak", causes: ["leak"] });
  });

  test("are too few where four were copied with slight changes", async () => {
    const four = tripsBy((minutes, fare) => 0.3 * minutes + fare, 4);
    const rows = times(60, (k) => {
      const { attributes, values } = four[k % 4];
      return {
        values,
        attributes: { ...attributes, minutes: byName(modes, (mode) => attributes.minutes[mode] + k / 1000) },
      };
    });
    expect(await qualityOf(travel, rows, terms)).toMatchObject({ verdict: "weak", causes: ["few-rows"] });
  });

  test("that are nearly always the same say nothing of the attributes", async () => {
    const random = seededRandom(10);
    const rows = times(100, (k) => taking(trip(random), k % 12 ? "bus" : "car"));
    expect(await qualityOf(travel, rows, { ...terms, constants: "all" })).toMatchObject({
      verdict: "weak",
      causes: ["no-gain"],
    });
  });

  test("that the cost limits alone decide say nothing of the weights", async () => {
    const costLimits = [
      { name: "least", coefficients: { minutes: 1, fare: -0.29 }, lower: 0, upper: null },
      { name: "most", coefficients: { minutes: 1, fare: -0.31 }, lower: null, upper: 0 },
    ];
    const rows = tripsBy((minutes, fare) => 0.3 * minutes + fare).map((row, k, all) =>
      k % 5 ? row : { ...row, values: all[(k + 1) % all.length].values },
    );
    expect((await qualityOf(travel, rows, terms)).verdict).toBe("good");
    expect((await qualityOf(travel, rows, { ...terms, costLimits })).causes).toEqual(["any-cost"]);
  });

  test("at random are not good in as many clusters as options", async () => {
    const random = seededRandom(11);
    const rows = times(60, () => taking(trip(random), modes[Math.floor(3 * random())]));
    expect((await assess(await found(travel, rows, { ...terms, constants: "all", clusters: 3 }))).verdict).not.toBe(
      "good",
    );
  });
});

describe("a fit that was cut short", () => {
  const random = seededRandom(12);
  const rowsBy = (decide) => times(24, (k) => withNeed(50 + 4 * k, noisy(decide(50 + 4 * k), random, 0.3)));

  test("is never poor, says so first, and does not blame the rows", async () => {
    const result = await found(
      plants(),
      rowsBy((need) => atRandom(need, random)),
      linear,
    );
    expect(result.quality.verdict).toBe("poor");
    const quality = await assess({ ...result, stopped: "time-limit" });
    expect(quality).toMatchObject({ verdict: "weak", causes: ["cut-short"] });
    expect(quality.reasons[0]).toMatch(/^The fit was cut short by its time limit/);
  });

  test("is good only where held-out rows show it", async () => {
    const rows = rowsBy((need) => [need, 0, 0]);
    const result = { ...(await found(plants(), rows)), stopped: "interrupted" };
    expect((await assess(result)).verdict).toBe("weak");
    const folds = [{ counts: Float64Array.from(rows, (_, k) => k % 2), heldOut: times(12, (k) => 2 * k) }];
    const forecasts = folds[0].heldOut.map((row) => ({ row, fold: 0, decision: valuesOf([50 + 4 * row, 0, 0]) }));
    const quality = await assess(result, { heldOut: { folds, forecasts } });
    expect(quality).toMatchObject({ verdict: "good", causes: ["cut-short"], unseen: true });
  });
});

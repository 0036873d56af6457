// What the ends of a range mean, and that they hold the truth.
import { seededRandom } from "@quantile-io/core/internal";
import { costRanges } from "@quantile-io/geometry";
import { describe, expect, test } from "vitest";
import { byName, found, mapped, solver, times, travel, trip, workshop } from "./worlds.js";

const rangesOf = (fit, per) => costRanges(fit, { solver, per, timeLimit: Infinity });
const terms = { attributes: ["minutes", "fare"], features: ["rain"] };
function trips(seed, count, whim) {
  const random = seededRandom(seed);
  return times(count, () => trip(random, { whim }));
}

test.each([0, 1, 2])("ranges are the same in units that differ by twelve powers of ten, seed %i", async (seed) => {
  const world = workshop(seed);
  const gains = world.gains();
  const rows = [];
  while (rows.length < 30) rows.push(await world.decide(gains));
  const fit = await found(world.model, rows, { shape: "linear" });

  const unit = byName(world.names, (name) => 10 ** [6, -6, 0, 3, -4, 5][(world.names.indexOf(name) + seed) % 6]);
  const perUnit = (values) => mapped(values, (value, name) => value / unit[name]);
  const inUnits = (values) => mapped(values, (value, name) => value * unit[name]);
  const rescaled = {
    ...fit,
    cost: perUnit(fit.cost),
    cone: fit.cone.map(inUnits),
    observations: fit.observations.map((row) => ({ ...row, values: inUnits(row.values) })),
    model: {
      ...fit.model,
      variables: fit.model.variables.map((one) => ({ ...one, upper: one.upper * unit[one.name] })),
      constraints: fit.model.constraints.map((one) => ({ ...one, coefficients: perUnit(one.coefficients) })),
    },
  };
  const plain = await rangesOf(fit);
  const other = await rangesOf(rescaled, plain.per);
  expect(plain.kind).toBe("exact");
  for (const name of world.names) {
    for (const end of ["lowest", "highest"]) {
      const [wanted, got] = [plain.ranges[name][end], other.ranges[name][end]];
      expect(got && (got * unit[name]) / unit[plain.per]).toEqual(wanted && expect.closeTo(wanted, 5));
    }
  }
});

test("where rounded minutes make rows miss, likely ranges hold the true weight, and are not vague", async () => {
  const widths = [];
  let held = 0;
  for (let seed = 0; seed < 10; seed++) {
    const rows = trips(seed, 200, 0).map(({ attributes: { minutes, fare }, ...row }) => ({
      ...row,
      attributes: { fare, minutes: mapped(minutes, (time) => 5 * Math.round(time / 5)) },
    }));
    const fit = await found(travel, rows, { ...terms, constants: "none", loss: "quantile" });
    const { kind, ranges } = await rangesOf(fit, "fare");
    expect(kind).toBe("likely");
    held += ranges.minutes.lowest <= 0.3 && 0.3 <= ranges.minutes.highest;
    widths.push((ranges.minutes.highest - ranges.minutes.lowest) / 0.3);
  }
  expect(held).toBeGreaterThanOrEqual(9);
  expect(widths.sort((a, b) => a - b)[5]).toBeLessThan(0.5);
});

describe("a confidence interval", () => {
  test("keeps to the cost limits", async () => {
    const fit = await found(travel, trips(1, 150, 2), { ...terms, loss: "logit" });
    const free = await rangesOf(fit, "fare");
    const { lowest, fitted, highest } = free.ranges.minutes;
    const most = (fitted + highest) / 2;
    const costLimits = [{ name: "most", coefficients: { minutes: 1, fare: -most }, lower: null, upper: 0 }];
    const limited = await rangesOf({ ...fit, costLimits }, "fare");
    expect([free.kind, limited.kind]).toEqual(["confidence", "confidence"]);
    expect(limited.ranges.minutes).toMatchObject({ lowest, highest: expect.closeTo(most, 8) });
    expect(limited.differences).toEqual(free.differences);
  });

  /** A limit that never binds sends a choice to the general learner. */
  const general = {
    ...travel,
    constraints: [...travel.constraints, { name: "idle", coefficients: { bus: 1 }, lower: null, upper: 2 }],
  };

  test("is that of the likelihood, whatever ridge the fit has, and says so", async () => {
    const fits = [];
    for (const model of [travel, general]) fits.push(await found(model, trips(3, 80, 4), { ...terms, loss: "logit" }));
    expect(fits.map(({ learner }) => learner.ridge > 0)).toEqual([false, true]);
    const [exact, ridged] = [await rangesOf(fits[0], "fare"), await rangesOf(fits[1], "fare")];
    for (const end of ["lowest", "highest"])
      expect(ridged.ranges.minutes[end] / exact.ranges.minutes[end]).toBeCloseTo(1, 1.7);
    expect([exact, ridged].map(({ notes }) => notes.join().includes("ridge"))).toEqual([false, true]);
  });

  test("is no narrower where each person repeats one choice", async () => {
    const rows = trips(4, 60, 3).map((row, k) => ({ ...row, labels: { who: `p${k}` } }));
    const widthOf = async (given, more) => {
      const { minutes } = (await rangesOf(await found(general, given, { ...terms, loss: "logit", ...more }), "fare"))
        .ranges;
      return minutes.highest - minutes.lowest;
    };
    const [once, repeated] = [await widthOf(rows), times(4, () => rows).flat()];
    expect(await widthOf(repeated)).toBeLessThan(0.55 * once);
    expect(await widthOf(repeated, { personColumn: "who" })).toBeGreaterThan(0.7 * once);
  });

  test.each([travel, general])("is open on the side where an option is never taken, %#", async (model) => {
    const rows = trips(2, 200, 2).map((row, k) => ({ ...row, features: { rain: +(k % 2 && !row.values.car) } }));
    const { differences, ranges, notes } = await rangesOf(
      await found(model, rows, { ...terms, loss: "logit" }),
      "fare",
    );
    expect(differences["car.rain"]).toMatchObject({ highest: null });
    expect(differences["car.rain"].lowest).toBeGreaterThan(0);
    expect([differences["bus.rain"].highest, ranges.minutes.highest]).not.toContain(null);
    expect(notes.join()).toContain('the weight of "car.rain" moves further one way');
  });
});

test("a side of a cone that only the last digits close has no limit", async () => {
  const world = workshop(0, { products: 3 });
  const gains = world.gains();
  const fit = await found(world.model, await Promise.all(times(30, () => world.decide(gains))), { shape: "linear" });
  // p1 and p2 may grow together without end, but for the eighth digit.
  const cone = [{ p0: 1 }, { p0: 1, p1: 1, p2: -1 }, { p0: 1, p1: -1, p2: 0.99999999 }, { p0: -0.5, p1: 1 }];
  const { ranges } = await rangesOf({ ...fit, cost: { p0: 1, p1: 1, p2: 1 }, cone }, "p0");
  expect([ranges.p1.lowest, ranges.p1.highest, ranges.p2.highest]).toEqual([expect.closeTo(0.5, 6), null, null]);
});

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

  test("is open on the side where an option is never taken", async () => {
    const rows = trips(2, 200, 2).map((row, k) => ({ ...row, features: { rain: +(k % 2 && !row.values.car) } }));
    const { differences, ranges, notes } = await rangesOf(
      await found(travel, rows, { ...terms, loss: "logit" }),
      "fare",
    );
    expect(differences["car.rain"]).toMatchObject({ lowest: expect.any(Number), highest: null });
    expect([differences["bus.rain"].highest, ranges.minutes.highest]).not.toContain(null);
    expect(notes.join()).toContain('the weight of "car.rain" moves further one way');
  });
});

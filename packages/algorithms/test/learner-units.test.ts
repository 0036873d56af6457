import type { Conditions, Model, Observation } from "@quantile-io/core";
import { normal, seededRandom } from "@quantile-io/core/internal";
import fc from "fast-check";
import { expect, it } from "vitest";
import { agreement, byName, decisions, found, mapped, optimum, times, travel, trip, workshop } from "./worlds.js";

const runs = (count: number) => ({ seed: 14, numRuns: count * Number(process.env.QIO_RUNS ?? 1), endOnFailure: true });
const seeds = fc.noBias(fc.nat(1e6));

it("predicts the same when each variable and constraint is in another unit", async () => {
  const property = fc.asyncProperty(seeds, async (seed) => {
    const { model, names, random, gains, conditions, decide } = workshop(seed);
    const cost = gains();
    const rows = await Promise.all(times(50, (k) => decide(k % 5 === 4 ? gains() : cost, 0.03)));
    const unseen = times(100, conditions);
    const factor = byName([...names, "r0", "r1", "r2"], () => 10 ** (6 * random() - 3));
    const rescaled: Model = {
      ...model,
      variables: model.variables.map((variable) => ({ ...variable, upper: variable.upper! * factor[variable.name]! })),
      constraints: model.constraints.map((row) => ({
        ...row,
        coefficients: mapped(row.coefficients, (value, name) => (value * factor[row.name]!) / factor[name]!),
        upper: row.upper! * factor[row.name]!,
      })),
    };
    const restated = ({ limits }: Conditions): Conditions => ({
      limits: Object.fromEntries(
        Object.entries(limits!).map(([name, { rhs }]) => [name, { rhs: rhs! * factor[name]! }]),
      ),
    });
    const others = rows.map((row) => ({
      ...restated(row),
      values: mapped(row.values, (x, name) => x * factor[name]!),
    }));

    const plain = await decisions(await found(model, rows), unseen);
    const scaled = await decisions(await found(rescaled, others), unseen.map(restated));
    const back = scaled.map((decision) => mapped(decision, (x, name) => x / factor[name]!));
    expect(agreement(back, plain)).toBeGreaterThanOrEqual(0.98);
    const truth = await Promise.all(unseen.map((row) => optimum(model, cost, row)));
    expect(agreement(back, truth)).toBeGreaterThanOrEqual(0.7);
  });
  await fc.assert(property, runs(4));
});

it.each(["quantile", "logit", "margin"] as const)(
  "predicts the same by the %s loss when attributes and features are in other units",
  async (loss) => {
    const property = fc.asyncProperty(seeds, async (seed) => {
      const random = seededRandom(seed);
      const [rows, unseen] = [times(80, () => trip(random, { whim: 0.5 })), times(100, () => trip(random))];
      const [minute, fare, rain] = times(3, () => 10 ** (6 * random() - 3));
      const restated = ({ attributes, features, values }: Observation): Observation => ({
        values,
        attributes: {
          minutes: mapped(attributes!.minutes!, (x) => x * minute!),
          fare: mapped(attributes!.fare!, (x) => x * fare!),
        },
        features: { rain: features!.rain! * rain! },
      });
      const options = { attributes: ["minutes", "fare"], features: ["rain"], loss };
      const plain = await decisions(await found(travel, rows, options), unseen);
      const scaled = await decisions(await found(travel, rows.map(restated), options), unseen.map(restated));
      expect(scaled).toEqual(plain);
      expect(
        agreement(
          plain,
          unseen.map(({ values }) => values),
        ),
      ).toBeGreaterThanOrEqual(0.75);
    });
    await fc.assert(property, runs(3));
  },
);

it("does not widen a large variable's noise to that of unused ones, which is large beside their size", async () => {
  const { model, names, random, gains, decide } = workshop(5, { products: 10 });
  const cost = mapped(gains(), (gain, name) => (names.indexOf(name) < 4 ? gain : -gain));
  const exact = await Promise.all(times(40, () => decide(cost)));
  const rows = exact.map((row) => ({ ...row, values: mapped(row.values, (x) => x + 0.3 * normal(random)) }));
  expect(Math.max(...Object.values((await found(model, rows)).noise!))).toBeLessThan(0.45);
});

it("reports each variable's noise in its own unit", async () => {
  const { model, names, gains, decide } = workshop(1);
  const cost = gains();
  const result = await found(model, await Promise.all(times(120, () => decide(cost, 0.03))));
  const made = names.filter((name) => result.observations.filter(({ values }) => values[name]! > 0).length > 60);
  expect(made.length).toBeGreaterThan(1);
  for (const name of made) {
    const amounts = result.observations
      .map(({ values }) => values[name]!)
      .filter((x) => x > 0)
      .sort((a, b) => a - b);
    expect(result.noise![name]! / amounts[amounts.length >> 1]!).toBeGreaterThan(0.015);
    expect(result.noise![name]! / amounts[amounts.length >> 1]!).toBeLessThan(0.045);
  }
});

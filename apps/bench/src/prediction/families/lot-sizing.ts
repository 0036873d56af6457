// A plant plans four weeks of resin, in tonnes, and of pigment, in grams, on one line with overtime and one store.
import { defineModel } from "@quantile-io/core";
import { heavyTailed } from "../../random.js";
import { between, type Family, perturbed, withSides } from "../family.js";

const WEEKS = [1, 2, 3, 4];
/** `demand` is a typical week's. `hours` and `space` are for one unit, and so are the costs. */
const PRODUCTS = [
  { product: "resin", demand: 0.8, hours: 50, space: 40, make: 4000, hold: 300 },
  { product: "pigment", demand: 60_000, hours: 0.0005, space: 0.0004, make: 0.06, hold: 0.002 },
];
const OVERTIME = { most: 60, cost: 25 };

const lots = WEEKS.flatMap((week) => PRODUCTS.map((item) => ({ ...item, week })));
/** Nothing is kept beyond the last week. */
const stock = (product: string, week: number, value: number) =>
  week >= 1 && week < WEEKS.length ? { [`${product}_stock${week}`]: value } : {};
const merge = <T>(parts: readonly Record<string, T>[]): Record<string, T> => Object.assign({}, ...parts);

/** A value for each variable, by its kind. */
function byKind<T>(of: (lot: (typeof lots)[number]) => [made: T, kept: T], overtime: T): Record<string, T> {
  return merge([
    ...lots.map((lot) => ({ [`${lot.product}${lot.week}`]: of(lot)[0] })),
    ...lots
      .filter(({ week }) => week < WEEKS.length)
      .map((lot) => ({ [`${lot.product}_stock${lot.week}`]: of(lot)[1] })),
    ...WEEKS.map((week) => ({ [`overtime${week}`]: overtime })),
  ]);
}

const balances = lots.map(({ product, week, demand }) => ({
  [`${product}_demand${week}`]: {
    coefficients: { [`${product}${week}`]: 1, ...stock(product, week - 1, 1), ...stock(product, week, -1) },
    equal: demand,
  },
}));
const lines = WEEKS.map((week) => ({
  [`line${week}`]: {
    coefficients: merge([
      ...PRODUCTS.map(({ product, hours }) => ({ [`${product}${week}`]: hours })),
      { [`overtime${week}`]: -1 },
    ]),
    upper: 70,
  },
}));
const stores = WEEKS.slice(0, -1).map((week) => ({
  [`store${week}`]: {
    coefficients: merge(PRODUCTS.map(({ product, space }) => stock(product, week, space))),
    upper: 30,
  },
}));
const typical = byKind(({ demand }) => [demand, demand / 2], OVERTIME.most / 3);

export const lotSizing: Family = {
  model: defineModel({
    variables: byKind(() => [{}, {}], { upper: OVERTIME.most }),
    constraints: { ...merge(balances), ...merge(lines), ...merge(stores) },
  }),
  rows: 120,
  outliers: 0.15,
  drawTruth(truth) {
    const cost = perturbed(
      byKind(({ make, hold }) => [make, hold], OVERTIME.cost),
      0.15,
      truth,
    );
    return (random) => ({
      cost,
      conditions: withSides(
        merge([
          ...lots.map(({ product, week, demand }) => ({
            [`${product}_demand${week}`]: between(demand / 2, demand * 1.5, random),
          })),
          ...WEEKS.map((week) => ({ [`line${week}`]: between(50, 95, random) })),
          ...WEEKS.slice(0, -1).map((week) => ({ [`store${week}`]: between(10, 45, random) })),
        ]),
      ),
    });
  },
  record: (name, value, random) => value + 0.02 * typical[name]! * heavyTailed(random),
};

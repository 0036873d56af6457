// A fund holds each asset in its own unit, from dollars of cash to whole buildings, under limits that move each month.
import { type ByName, defineModel } from "@quantile-io/core";
import { heavyTailed } from "../../random.js";
import { between, type Family, mapValues, perturbed, withSides } from "../family.js";

/** `price` is of one unit, in dollars. The other figures are for each dollar held. */
// biome-ignore format: a table of numbers
const ASSETS = {
  cash:       { price: 1,    gain: 0.015, risk: 0,    years: 0,  liquid: 1,   equity: 0, abroad: 0, most: 0.4 },
  bills:      { price: 1e4,  gain: 0.025, risk: 0.01, years: 1,  liquid: 0.9, equity: 0, abroad: 0, most: 0.3 },
  bonds:      { price: 980,  gain: 0.042, risk: 0.06, years: 9,  liquid: 0.6, equity: 0, abroad: 0, most: 0.4 },
  credit:     { price: 95,   gain: 0.055, risk: 0.09, years: 5,  liquid: 0.2, equity: 0, abroad: 0.3, most: 0.25 },
  large_caps: { price: 410,  gain: 0.075, risk: 0.16, years: 0,  liquid: 0.5, equity: 1, abroad: 0, most: 0.35 },
  small_caps: { price: 12,   gain: 0.092, risk: 0.23, years: 0,  liquid: 0.1, equity: 1, abroad: 0, most: 0.15 },
  emerging:   { price: 0.8,  gain: 0.1,   risk: 0.27, years: 0,  liquid: 0.1, equity: 1, abroad: 1, most: 0.15 },
  gold:       { price: 2400, gain: 0.04,  risk: 0.08, years: 0,  liquid: 0.7, equity: 0, abroad: 1, most: 0.1 },
  buildings:  { price: 2e6,  gain: 0.066, risk: 0.12, years: 12, liquid: 0,   equity: 0, abroad: 0, most: 0.2 },
};
const FUND = 1e7;
/** The range of each limit, for each dollar of the fund. */
const LIMITS = {
  risk: [0.06, 0.15],
  years: [2, 6],
  liquid: [0.25, 0.55],
  equity: [0.15, 0.55],
  abroad: [0.05, 0.25],
} as const;

type Asset = (typeof ASSETS)["cash"];
const forOneUnit = (figure: (asset: Asset) => number): ByName =>
  Object.fromEntries(
    Object.entries(ASSETS).map(([name, asset]) => [name, Number((asset.price * figure(asset)).toPrecision(6))]),
  );
const limit = (name: keyof typeof LIMITS, side: "lower" | "upper") => ({
  coefficients: forOneUnit((asset) => asset[name]),
  [side]: (FUND * (LIMITS[name][0] + LIMITS[name][1])) / 2,
});

export const portfolio: Family = {
  model: defineModel({
    sense: "maximize",
    variables: Object.fromEntries(
      Object.entries(ASSETS).map(([name, { price, most }]) => [name, { upper: (FUND * most) / price }]),
    ),
    constraints: {
      fund: { coefficients: forOneUnit(() => 1), equal: FUND },
      risk: limit("risk", "upper"),
      years: limit("years", "upper"),
      liquid: limit("liquid", "lower"),
      equity: limit("equity", "upper"),
      abroad: limit("abroad", "upper"),
    },
  }),
  rows: 120,
  outliers: 0.15,
  drawTruth(truth) {
    const cost = perturbed(
      forOneUnit(({ gain }) => gain),
      0.15,
      truth,
    );
    return (random) => {
      const fund = between(0.8 * FUND, 1.2 * FUND, random);
      const shares = Object.fromEntries(
        Object.entries(LIMITS).map(([name, [least, most]]) => [name, between(least, most, random)]),
      );
      return { cost, conditions: withSides({ fund, ...mapValues(shares, (share) => Math.round(share * fund)) }) };
    };
  },
  record: (_, value, random) => value * (1 + 0.02 * heavyTailed(random)),
};

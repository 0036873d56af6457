// Decision makers whose true weights are known, each with another reason for rows that those weights do not explain.
import { type ByName, defineModel } from "@quantile-io/core";
import { projects } from "../prediction/families/projects.js";
import { routes } from "../prediction/families/routes.js";
import { travel } from "../prediction/families/travel.js";
import { between, type Family, mapValues, perturbed, withSides } from "../prediction/family.js";
import { normal } from "../random.js";

export interface RangeCase {
  readonly has: string;
  readonly family: Family;
  /** The weight in whose size the others are ranged. */
  readonly per: string;
}

// biome-ignore format: a table of numbers
const PRODUCTS = {
  stool: { gain: 9,  wood: 2, saw: 1, paint: 1 },
  chair: { gain: 17, wood: 3, saw: 3, paint: 1 },
  shelf: { gain: 14, wood: 5, saw: 1, paint: 1 },
  bench: { gain: 22, wood: 6, saw: 2, paint: 2 },
  desk:  { gain: 30, wood: 5, saw: 4, paint: 3 },
  chest: { gain: 26, wood: 3, saw: 2, paint: 5 },
};
const STOCKS = { wood: 130, saw: 70, paint: 70 };
const column = (key: string): ByName =>
  Object.fromEntries(Object.entries(PRODUCTS).map(([name, product]) => [name, (product as ByName)[key]!]));

/** A joinery shares three stocks, which change each week, among its products. */
const joinery: Family = {
  model: defineModel({
    sense: "maximize",
    variables: Object.fromEntries(Object.keys(PRODUCTS).map((name) => [name, { upper: 12 }])),
    constraints: Object.fromEntries(
      Object.entries(STOCKS).map(([name, upper]) => [name, { coefficients: column(name), upper }]),
    ),
  }),
  rows: 100,
  outliers: 0,
  drawTruth(truth) {
    const cost = perturbed(column("gain"), 0.2, truth);
    return (random) => ({ cost, conditions: withSides(mapValues(perturbed(STOCKS, 0.6, random), Math.round)) });
  },
  record: (_, value, random) => value + 0.2 * normal(random),
};

const MODES = { bike: 1, bus: 1, car: 1 };

/** One of three ways to travel is taken by its minutes and fare. The table has the minutes in multiples of `step`. */
const commute = (step: number): Family => ({
  model: defineModel({
    variables: Object.fromEntries(Object.keys(MODES).map((mode) => [mode, { upper: 1 }])),
    constraints: { one_trip: { coefficients: MODES, equal: 1 } },
  }),
  options: { attributes: ["minutes", "fare"] },
  rows: 150,
  outliers: 0,
  drawTruth(truth) {
    const weights = { minutes: between(0.2, 0.4, truth), fare: 1 };
    return (random) => {
      const minutes = mapValues(MODES, () => between(10, 60, random));
      const fare = mapValues(MODES, () => between(1, 12, random));
      const cost = mapValues(minutes, (time, mode) => weights.minutes * time + fare[mode]!);
      const recorded = mapValues(minutes, (time) => step * Math.round(time / step));
      return { cost, weights, conditions: { attributes: { minutes: recorded, fare } } };
    };
  },
});

const wavering = (family: Family, by: number): Family => ({
  ...family,
  outliers: 0,
  costNoise: (random) => by * normal(random),
});

export const rangeCases = {
  "linear-noise": { has: "Noisy amounts", family: joinery, per: "desk" },
  "linear-outliers": { has: "The same, and 15% outliers", family: { ...joinery, outliers: 0.15 }, per: "desk" },
  "linear-wavering": { has: "Gains that waver by row", family: wavering(joinery, 0.5), per: "desk" },
  "integer-outliers": { has: "15% outliers", family: { ...projects, rows: 80 }, per: "school" },
  "integer-wavering": { has: "Gains that waver by row", family: wavering({ ...projects, rows: 80 }, 2), per: "school" },
  "choice-rounded": { has: "Minutes rounded to fives", family: commute(5), per: "fare" },
  "choice-outliers": { has: "15% outliers", family: { ...commute(0.1), outliers: 0.15 }, per: "fare" },
  "choice-tastes": { has: "Tastes that vary by row", family: travel, per: "fare" },
  "route-wavering": { has: "Costs that waver by row", family: wavering(routes, 0.7), per: "toll" },
} satisfies Record<string, RangeCase>;

export type RangeCaseName = keyof typeof rangeCases;
export const rangeCaseNames = Object.keys(rangeCases) as RangeCaseName[];

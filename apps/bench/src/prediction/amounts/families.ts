// Decisions that no linear cost within the stated limits explains: the cost is curved, or the model lacks a limit.
import type { FitOptions } from "@quantile-io/algorithms";
import { type ByName, type Conditions, defineModel, type Limits, type Model } from "@quantile-io/core";
import { normal, type Random } from "../../random.js";
import { between, mapValues, perturbed, withSides } from "../family.js";

/** The conditions of one decision, and what the decision maker knows beyond them. */
export interface Occasion {
  readonly conditions: Conditions;
  readonly objective: ByName;
  /** The coefficient of each variable's square. */
  readonly squares?: ByName;
  readonly unknownLimits?: Limits;
}

export interface AmountFamily {
  readonly model: Model;
  readonly options: Pick<FitOptions, "attributes" | "constants" | "learnLimits" | "unobserved">;
  readonly rows: number;
  /** Draws a case's truth, and gives the function that draws its occasions: like those fitted, or outside them. */
  drawTruth(random: Random): (random: Random, isOutside: boolean) => Occasion;
}

const byName = (names: readonly string[], amountAt: (at: number) => number): ByName =>
  Object.fromEntries(names.map((name, at) => [name, amountAt(at)]));

const CROPS = ["wheat", "maize", "rice", "tomatoes", "onions"];
const hectares = byName(CROPS, (j) => [130, 110, 70, 50, 40][j]!);
const prices = byName(CROPS, (j) => [1400, 2000, 2600, 3200, 2400][j]!);

/** Each further hectare of a crop is worse land for it. Outside is a drought, with about half the water. */
const farm: AmountFamily = {
  model: defineModel({
    sense: "maximize",
    variables: Object.fromEntries(CROPS.map((name) => [name, {}])),
    constraints: {
      land: { coefficients: byName(CROPS, () => 1), upper: 400 },
      water: { coefficients: byName(CROPS, (j) => [3, 7, 13, 6, 4][j]!), upper: 2500 },
      labour: { coefficients: byName(CROPS, (j) => [5, 10, 25, 60, 40][j]!), upper: 8000 },
    },
  }),
  options: { attributes: ["price"] },
  rows: 60,
  drawTruth(truth) {
    const squares = mapValues(perturbed(prices, 0.3, truth), (price, name) => (-0.25 * price) / hectares[name]!);
    const upkeep = mapValues(squares, (square, name) => prices[name]! + 2 * square * hectares[name]! - 300);
    return (random, isOutside) => {
      const price = mapValues(perturbed(prices, 0.15, random), Math.round);
      const water = isOutside ? between(1000, 1400, random) : between(2100, 2900, random);
      const sides = { land: between(360, 440, random), water, labour: between(7000, 9500, random) };
      const objective = mapValues(price, (own, name) => own - upkeep[name]!);
      return { conditions: { ...withSides(sides), attributes: { price } }, objective, squares };
    };
  },
};

const PERIODS = [1, 2, 3, 4, 5, 6];
const [buys, sells, levels] = ["buy", "sell", "level"].map((kind) => PERIODS.map((t) => `${kind}${t}`)) as [
  string[],
  string[],
  string[],
];
const trades = [...buys, ...sells];

/** A battery whose power and size the model only guesses at. Outside, prices swing three times as widely. */
const battery: AmountFamily = {
  model: defineModel({
    variables: Object.fromEntries([...trades, ...levels].map((name) => [name, { upper: 100 }])),
    constraints: Object.fromEntries(
      PERIODS.map((period, t) => {
        const coefficients = { [levels.at(t - 1)!]: 1, [buys[t]!]: 0.9, [sells[t]!]: -1, [levels[t]!]: -1 };
        return [`store${period}`, { coefficients, lower: 0, upper: 0 }];
      }),
    ),
  }),
  options: {
    attributes: ["price", "wear"],
    constants: "none",
    learnLimits: ["power=buy*.upper", "power=sell*.upper", "size=level*.upper"],
    unobserved: levels,
  },
  rows: 80,
  drawTruth(truth) {
    const power = Math.round(between(8, 20, truth));
    const size = Math.round(power * between(1.2, 1.7, truth));
    const wear = between(1, 3, truth);
    const unknownLimits = Object.fromEntries(
      [...trades, ...levels].map((name, at) => [name, { upper: at < trades.length ? power : size }]),
    );
    return (random, isOutside) => {
      const [peak, swing] = [2 * Math.PI * random(), isOutside ? 3 : 1];
      const market = PERIODS.map((t) => 80 + swing * (12 * Math.sin(peak + (t * Math.PI) / 3) + 5 * normal(random)));
      const price = byName(trades, (at) => Number((market[at] ?? -market[at - PERIODS.length]!).toFixed(2)));
      const attributes = { price, wear: byName(trades, () => 1) };
      return { conditions: { attributes }, objective: mapValues(price, (own) => own + wear), unknownLimits };
    };
  },
};

const SIDE = 23;
const corners = Array.from({ length: SIDE * SIDE }, (_, at) => at);
const neighboursOf = (at: number): number[] =>
  [at - SIDE, at % SIDE > 0 ? at - 1 : -1, at % SIDE < SIDE - 1 ? at + 1 : -1, at + SIDE].filter(
    (other) => other >= 0 && other < corners.length,
  );
const streets = corners.flatMap((from) => neighboursOf(from).map((to) => `go${from}_${to}`));
const CENTRE = corners.length >> 1;
const suburbs = corners.filter((at) => at % 13 === 0 && at !== CENTRE);

/** 2,024 congested streets lead from the suburbs to the centre. Outside, the traffic is half as heavy again. */
const network: AmountFamily = {
  model: defineModel({
    variables: Object.fromEntries(streets.map((name) => [name, {}])),
    constraints: Object.fromEntries(
      corners
        .filter((at) => at !== CENTRE)
        .map((at) => {
          const terms = neighboursOf(at).flatMap((other) => [
            [`go${at}_${other}`, 1] as const,
            [`go${other}_${at}`, -1] as const,
          ]);
          return [`at${at}`, { coefficients: Object.fromEntries(terms), lower: 0, upper: 0 }];
        }),
    ),
  }),
  options: {},
  rows: 200,
  drawTruth(truth) {
    const objective = byName(streets, () => between(2, 8, truth));
    const squares = byName(streets, () => between(0.005, 0.02, truth));
    return (random, isOutside) => {
      const leaving = suburbs.map((at) => [`at${at}`, (isOutside ? 1.5 : 1) * between(100, 900, random)]);
      return { conditions: withSides(Object.fromEntries(leaving)), objective, squares };
    };
  },
};

export const amountFamilies = { farm, battery, network };
export type AmountName = keyof typeof amountFamilies;
export const amountNames = Object.keys(amountFamilies) as AmountName[];

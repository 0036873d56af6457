// Commuters pick one way to travel, by minutes, fare and the rain. Their tastes vary from day to day, as in a logit model.
import { defineModel } from "@quantile-io/core";
import { between, type Family, mapValues, perturbed } from "../family.js";

/** What each mode costs by itself, and for each millimetre of rain, in units of money. */
const OWN = { bike: 0.5, bus: 1.5, train: 1, car: 0.3 };
const RAIN = { bike: 0.9, bus: 0.2, train: 0.15, car: 0 };
/** The scale of the tastes, in the same units. */
const TASTE = 0.8;

export const travel: Family = {
  model: defineModel({
    variables: Object.fromEntries(Object.keys(OWN).map((mode) => [mode, { upper: 1 }])),
    constraints: { one_trip: { coefficients: mapValues(OWN, () => 1), equal: 1 } },
  }),
  options: { attributes: ["minutes", "fare"], features: ["rain"] },
  rows: 300,
  outliers: 0,
  drawTruth(truth) {
    const [own, wet, minute] = [perturbed(OWN, 0.3, truth), perturbed(RAIN, 0.3, truth), between(0.2, 0.3, truth)];
    return (random) => {
      const km = between(2, 20, random);
      const paces = { bike: 3.2 * km, bus: 6 + 2.2 * km, train: 12 + 1.1 * km, car: 5 + 1.5 * km };
      const minutes = mapValues(perturbed(paces, 0.35, random), Math.round);
      const fares = perturbed({ bus: 1.5 + 0.05 * km, train: 2 + 0.15 * km, car: 3 + 0.3 * km }, 0.5, random);
      const fare = mapValues(fares, (value) => Math.round(10 * value) / 10);
      const rain = Math.max(0, Math.round(between(-6, 9, random)));
      const cost = mapValues(
        own,
        (value, mode) => value + minute * minutes[mode]! + (fare[mode] ?? 0) + wet[mode]! * rain,
      );
      return {
        cost,
        weights: { minutes: minute, fare: 1 },
        conditions: { attributes: { minutes, fare }, features: { rain } },
      };
    };
  },
  // Minus a Gumbel value, since costs are minimised.
  costNoise: (random) => TASTE * Math.log(-Math.log(1 - random())),
};

// A courier crosses a town on one-way roads, weighing the day's minutes on each against its toll and its length.
import { type ByName, defineModel } from "@quantile-io/core";
import { between, type Family, mapValues, perturbed } from "../family.js";

/** Each road is named for its two ends. The values are its length in km. */
// biome-ignore format: a table of numbers
const ROADS: ByName = {
  depot_mill: 4, depot_park: 5, depot_ring: 9, mill_park: 2, mill_quay: 6, park_quay: 4,
  park_hill: 3, ring_hill: 4, ring_shop: 11, hill_quay: 2, hill_shop: 7, quay_shop: 5,
};
const TOLLED = ["depot_ring", "ring_shop", "mill_quay", "park_quay", "hill_shop"];

const places = [...new Set(Object.keys(ROADS).flatMap((road) => road.split("_")))];
const balance = (place: string) => ({
  coefficients: Object.fromEntries(
    Object.keys(ROADS).flatMap((road) => {
      const end = road.split("_").indexOf(place);
      return end < 0 ? [] : [[road, end === 0 ? 1 : -1]];
    }),
  ),
  equal: place === "depot" ? 1 : place === "shop" ? -1 : 0,
});

export const routes: Family = {
  model: defineModel({
    variables: Object.fromEntries(Object.keys(ROADS).map((road) => [road, { upper: 1 }])),
    constraints: Object.fromEntries(places.map((place) => [place, balance(place)])),
  }),
  options: { attributes: ["minutes", "toll"] },
  rows: 120,
  outliers: 0.15,
  drawTruth(truth) {
    const weights = perturbed({ minutes: 0.5, toll: 1, km: 0.2 }, 0.3, truth);
    return (random) => {
      const minutes = mapValues(ROADS, (km, road) =>
        Math.round(km * between(0.7, TOLLED.includes(road) ? 2 : 4, random)),
      );
      const toll = Object.fromEntries(TOLLED.map((road) => [road, Math.round(between(0, 8, random)) / 2]));
      const cost = mapValues(
        ROADS,
        (km, road) => weights.minutes! * minutes[road]! + weights.toll! * (toll[road] ?? 0) + weights.km! * km,
      );
      return { cost, weights, conditions: { attributes: { minutes, toll } } };
    };
  },
};

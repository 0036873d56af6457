// A town chooses works each year within its budget and crews. It may hire whole crews, and some works need others.
import { defineModel } from "@quantile-io/core";
import { between, type Family, mapValues, perturbed, withSides } from "../family.js";

// biome-ignore format: a table of numbers
const WORKS = {
  bridge:   { price: 90, weeks: 40, worth: 100 },
  tram:     { price: 70, weeks: 55, worth: 115 },
  school:   { price: 60, weeks: 30, worth: 80 },
  clinic:   { price: 45, weeks: 35, worth: 72 },
  library:  { price: 35, weeks: 12, worth: 37 },
  pool:     { price: 40, weeks: 22, worth: 50 },
  rink:     { price: 28, weeks: 26, worth: 45 },
  park:     { price: 14, weeks: 28, worth: 33 },
  lanes:    { price: 20, weeks: 9,  worth: 26 },
  lighting: { price: 11, weeks: 6,  worth: 14 },
};
const column = (key: "price" | "weeks" | "worth") =>
  Object.fromEntries(Object.entries(WORKS).map(([name, work]) => [name, work[key]]));

export const projects: Family = {
  model: defineModel({
    sense: "maximize",
    variables: {
      ...Object.fromEntries(Object.keys(WORKS).map((name) => [name, { upper: 1, integer: true }])),
      hired_crews: { upper: 3, integer: true },
    } as Record<string, { upper: number; integer: boolean }>,
    constraints: {
      budget: { coefficients: { ...column("price"), hired_crews: 8 }, upper: 220 },
      crew_weeks: { coefficients: { ...column("weeks"), hired_crews: -15 }, upper: 120 },
      tram_needs_bridge: { coefficients: { tram: 1, bridge: -1 }, upper: 0 },
      one_site: { coefficients: { pool: 1, rink: 1 }, upper: 1 },
    },
  }),
  rows: 120,
  outliers: 0.15,
  drawTruth(truth) {
    const cost = perturbed({ ...column("worth"), hired_crews: -4 }, 0.2, truth);
    return (random) => {
      const sides = { budget: between(70, 360, random), crew_weeks: between(40, 190, random) };
      return { cost, conditions: withSides(mapValues(sides, Math.round)) };
    };
  },
};

// Twelve growers share out land among five crops. They fall into three clusters, which prize different crops.
import { defineModel } from "@quantile-io/core";
import { normal } from "../../random.js";
import { between, type Family, perturbed, withSides } from "../family.js";

const CLUSTERS = [
  {
    valley: "north",
    growers: ["ana", "ben", "cai", "dev", "eli", "fay"],
    gains: { wheat: 9, beans: 5, maize: 11, beets: 7, clover: 2 },
  },
  { valley: "south", growers: ["gus", "hal", "ida"], gains: { wheat: 3, beans: 12, maize: 5, beets: 6, clover: 5 } },
  { valley: "east", growers: ["jon", "kim", "lou"], gains: { wheat: 5, beans: 4, maize: 4, beets: 15, clover: 4 } },
];

export const growers: Family = {
  model: defineModel({
    sense: "maximize",
    variables: {
      wheat: { upper: 50 },
      beans: { upper: 40 },
      maize: { upper: 45 },
      beets: { upper: 35 },
      clover: { upper: 40 },
    },
    constraints: {
      land: { coefficients: { wheat: 1, beans: 1, maize: 1, beets: 1, clover: 1 }, upper: 100 },
      water: { coefficients: { wheat: 3, beans: 4, maize: 7, beets: 6, clover: 2 }, upper: 420 },
      labour: { coefficients: { wheat: 2, beans: 6, maize: 3, beets: 8, clover: 1 }, upper: 380 },
      nitrogen: { coefficients: { wheat: 4, beans: -1, maize: 6, beets: 3, clover: -2 }, upper: 250 },
    },
  }),
  options: { clusters: CLUSTERS.length, clusterBy: "grower" },
  rows: 180,
  outliers: 0.1,
  drawTruth(truth) {
    const people = CLUSTERS.flatMap(({ valley, growers, gains }) => {
      const cost = perturbed(gains, 0.15, truth);
      return growers.map((grower) => ({ cost, labels: { grower, valley } }));
    });
    return (random) => {
      const { cost, labels } = people[Math.floor(people.length * random())]!;
      const sides = {
        land: between(70, 130, random),
        water: between(250, 600, random),
        labour: between(200, 550, random),
        nitrogen: between(80, 400, random),
      };
      return { cost, conditions: { ...withSides(sides), labels } };
    };
  },
  record: (_, value, random) => Math.round(10 * value * (1 + 0.02 * normal(random))) / 10,
};

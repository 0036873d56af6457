import { defineModel } from "@quantile-io/core";
import { normal, seededRandom } from "@quantile-io/core/internal";
import { byName, times } from "./worlds.js";

export const logistic = (value) => 1 / (1 + Math.exp(-value));

/** Some of 16 people fill a changing number of seats, by their skill, their fee and a whim. */
export function committee(seed, { whim = 0.7 } = {}) {
  const random = seededRandom(seed);
  const names = times(16, (j) => `c${j}`);
  const model = defineModel({
    sense: "maximize",
    variables: byName(names, () => ({ upper: 1, integer: true })),
    constraints: { seats: { coefficients: byName(names, () => 1), equal: 5 } },
  });
  /** `fee` is the weight of the fee, where skill has 1. */
  const row = (fee = -0.5) => {
    const attributes = { skill: byName(names, () => normal(random)), fee: byName(names, () => 9 + 2 * normal(random)) };
    const seats = 4 + Math.floor(4 * random());
    const gains = byName(
      names,
      (name) => attributes.skill[name] + fee * attributes.fee[name] + whim * Math.log(1 / random() - 1),
    );
    const taken = names.toSorted((a, b) => gains[b] - gains[a]).slice(0, seats);
    return {
      attributes,
      limits: { seats: { rhs: seats } },
      values: byName(names, (name) => Number(taken.includes(name))),
    };
  };
  return { model, names, row };
}

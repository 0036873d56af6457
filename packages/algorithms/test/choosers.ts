import { defineModel } from "@quantile-io/core";
import { normal, seededRandom } from "@quantile-io/core/internal";

export const options = ["a", "b", "c"];
const each = (value) => Object.fromEntries(options.map((name) => [name, value(name)]));
export const choiceModel = (sense = "minimize") =>
  defineModel({ sense, variables: each(() => ({})), constraints: { one: { coefficients: each(() => 1), equal: 1 } } });

/**
 * Rows of people who choose by a logit model. `tastes` draws one person's cost, from a source of normal numbers, as a
 * function of an option, its price and wait, and the row's rain.
 */
export function choosers({ people, rows, seed, tastes }) {
  const random = seededRandom(seed);
  return Array.from({ length: people }, (_, person) => {
    const costOf = tastes(() => normal(random));
    return Array.from({ length: rows }, () => {
      const [price, wait, rain] = [each(() => 4 * random()), each(() => 4 * random()), Number(random() < 0.4)];
      const isOffered = random() < 0.8;
      const odds = each((name) =>
        name === "c" && !isOffered ? 0 : Math.exp(-costOf(name, price[name], wait[name], rain)),
      );
      const total = odds.a + odds.b + odds.c;
      const draw = random() * total;
      const taken = draw < odds.a ? "a" : draw < odds.a + odds.b ? "b" : "c";
      return {
        values: each((name) => Number(name === taken)),
        attributes: { price, wait },
        features: { rain },
        labels: { who: `P ${person}` },
        ...(!isOffered && { limits: { c: { upper: 0 } } }),
      };
    });
  });
}

import { entry, InputError, type LearnedCost } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";
import type { Network } from "@quantile-io/problems/internal/network";

/** The names of the attributes that any road has. */
export const attributesOf = ({ roads }: Network): string[] => [
  ...new Set(roads.flatMap(({ attributes }) => Object.keys(attributes ?? {}))),
];

/** Each road's amount of one attribute. */
export function amountsOf({ roads, roadNames }: Network, attribute: string): Float64Array {
  return Float64Array.from(roads, ({ attributes }, j) => {
    const amount = entry(attributes, attribute) ?? 0;
    if (Number.isFinite(amount)) return amount;
    throw new InputError(`the "${attribute}" of the road "${roadNames[j]}" is ${amount}; give a finite number`);
  });
}

/** Each road's cost under a fit's weights, which may have been learned on other roads. It may be below 0 on those. */
export function roadCosts(network: Network, { weights = {}, constants }: LearnedCost): Float64Array {
  const { roadNames } = network;
  const cost = Float64Array.from(roadNames, (name) => {
    const constant = constants ? entry(constants, name) : 0;
    if (constant !== undefined) return constant;
    const remedy = "Remove it, or fit again with `constants: none`, so that attributes alone give the costs";
    throw new InputError(`the fit has no cost for the road "${name}". ${remedy}`, { input: "model" });
  });
  const known = attributesOf(network);
  for (const [attribute, weight] of Object.entries(weights)) {
    if (!known.includes(attribute)) {
      throw new InputError(`the roads have no "${attribute}", which the fit weighs${suggest(attribute, known)}`, {
        input: "model",
      });
    }
    amountsOf(network, attribute).forEach((amount, j) => {
      cost[j]! += weight * amount;
    });
  }
  return cost;
}

/** A cost below 0 counts as 0, as it does in the search for a route. */
export const costOfRoute = (roads: readonly number[], cost: Float64Array): number =>
  roads.reduce((sum, road) => sum + Math.max(0, cost[road]!), 0);

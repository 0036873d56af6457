// A shape's bends as a fit states them: curves, and the straight line that stands for each.
import type { Curve, Model } from "@quantile-io/core";
import { significant } from "@quantile-io/core/internal";
import { amountsOf, hinge } from "@quantile-io/learner/internal";
import type { WeightLayout } from "./choice-sets.js";
import type { Selected } from "./select.js";

/**
 * The linear map from the fitted weights to the stated ones, row by row. A bend adds its average slope to its attribute's
 * weight, and what that leaves of its average height to each option's constant.
 */
export function statingMap(layout: WeightLayout, { estimate: { kept }, shape }: Selected): Float64Array {
  const { sets } = shape.problem;
  const { size, options } = sets;
  const map = new Float64Array(layout.size * size);
  for (const [at, j] of kept.entries()) map[j * size + at] = 1;
  const offers = new Map<number, number>();
  for (const option of options) offers.set(option, (offers.get(option) ?? 0) + 1);
  const amountsBy = new Map(
    [...new Set(shape.bends.map(({ attribute }) => attribute))].map((at) => [at, amountsOf(sets, [at])]),
  );
  for (const [b, bend] of shape.bends.entries()) {
    const [column, amounts] = [kept.length + b, amountsBy.get(bend.attribute)!];
    const heights = amounts.map((amount, a) => hinge(bend, options[a]!, amount));
    const slope = heights.filter((height) => height > 0).length / heights.length;
    map[kept[bend.attribute]! * size + column] = slope;
    for (const [a, option] of options.entries()) {
      const constant = layout.constantOf(option);
      if (constant !== undefined)
        map[constant * size + column]! += (heights[a]! - slope * amounts[a]!) / offers.get(option)!;
    }
  }
  return map;
}

/** `weights` are the fitted ones, on the scale of the fit's cost. */
export function curvesOf(
  model: Model,
  layout: WeightLayout,
  { estimate: { kept }, shape }: Selected,
  map: Float64Array,
  weights: Float64Array,
): Record<string, Curve> {
  const { sets } = shape.problem;
  const attributes = [...new Set(shape.bends.map(({ attribute }) => attribute))];
  const curves = attributes.map((attribute) => {
    const own = [...shape.bends.entries()].filter(([, bend]) => bend.attribute === attribute);
    const seen = amountsOf(sets, [attribute]).sort();
    const amounts = [...new Set([seen[0]!, ...own.map(([, { knot }]) => knot), seen.at(-1)!])].sort((a, b) => a - b);
    const costs = model.variables.map(({ name }, option) => {
      const constant = layout.constantOf(option);
      const costAt = (amount: number): number =>
        own.reduce((sum, [b, bend]) => {
          const moved = constant === undefined ? 0 : map[constant * sets.size + kept.length + b]!;
          return sum + weights[kept.length + b]! * (hinge(bend, option, amount) - moved);
        }, weights[attribute]! * amount);
      return [name, amounts.map((amount) => significant(costAt(amount)))];
    });
    return [layout.attributes[kept[attribute]!]!, { amounts, costs: Object.fromEntries(costs) }];
  });
  return Object.fromEntries(curves);
}

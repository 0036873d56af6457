import type { SparseVector } from "@quantile-io/core/internal";
import type { CostMap } from "./cost-map.js";
import type { RowTerms } from "./cost-term.js";

/** Turns weights, which are in the user's own sense and units, into the costs that a `Forward` minimises. */
export class Costs {
  private readonly known = new WeakMap<Float64Array, Float64Array>();

  /** Each variable's cost is multiplied by its factor, which holds its unit, and is negative for a gain. Default 1. */
  constructor(
    readonly map: CostMap,
    private readonly factors?: Float64Array,
  ) {}

  /** Where the cost does not vary by row, the same weights give the same array. */
  of(row: RowTerms, weights: Float64Array): Float64Array {
    const { map, factors, known } = this;
    if (known.has(weights)) return known.get(weights)!;
    const cost = map.cost(row, weights);
    for (let j = 0; factors && j < cost.length; j++) cost[j]! *= factors[j]!;
    if (!map.varies) known.set(weights, cost);
    return cost;
  }

  /** The vector whose product with the weights is what a step adds to that cost. */
  gradient(row: RowTerms, step: SparseVector): SparseVector {
    const { map, factors } = this;
    if (!factors) return map.transposed(row, step);
    const { columns } = step;
    const values = new Float64Array(columns.length);
    for (let t = 0; t < values.length; t++) values[t] = step.values[t]! * factors[columns[t]!]!;
    return map.transposed(row, { columns, values });
  }
}

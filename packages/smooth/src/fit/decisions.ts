import { addScaled } from "@quantile-io/core/internal";
import { Quadratic } from "../path/objective.js";
import { QuadraticSolver } from "../path/optimum.js";
import { type Estimate, type Situation, type Table, withLimits } from "./table.js";

/** An estimate's cost in one situation. */
export function costIn({ amounts, features }: Situation, { weights, curvatures }: Estimate): Quadratic {
  const { length } = curvatures;
  const slopes = weights.length - features.length * length;
  const linear = new Float64Array(length);
  linear.set(weights.subarray(amounts.length, slopes));
  for (const [a, own] of amounts.entries()) addScaled(linear, own, weights[a]!);
  for (let f = 0, at = slopes; f < features.length; f++)
    for (let j = 0; j < length; j++) linear[j]! += features[f]! * weights[at++]!;
  return new Quadratic(linear, curvatures);
}

/** Gives an estimate's decisions in rows of its table, closely enough to judge it by. `units` has the variables' sizes. */
export function deciderOf(table: Table, units: Float64Array): (estimate: Estimate, row: number) => Float64Array {
  const regions = table.rows.map(({ region }) => region);
  const solver = new QuadraticSolver(regions, units);
  let isFirst = true;
  return (estimate, k) => {
    const [region, cost] = [withLimits(regions[k]!, table.unknowns, estimate.limits), costIn(table.rows[k]!, estimate)];
    if (isFirst) solver.solve(region, cost);
    isFirst = false;
    return solver.solveNearby(region, cost);
  };
}

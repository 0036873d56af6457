import { type Constraint, entry, type Observation } from "@quantile-io/core";

/** The sum of a constraint's terms in one row, and of their sizes. NaN where one of them was not observed. */
export function levelOf({ coefficients }: Constraint, { values }: Observation): { level: number; size: number } {
  let [level, size] = [0, 0];
  for (const [name, weight] of Object.entries(coefficients)) {
    if (weight === 0) continue;
    const term = weight * (entry(values, name) ?? Number.NaN);
    level += term;
    size += Math.abs(term);
  }
  return { level, size };
}

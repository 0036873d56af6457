// Measures of decisions that are keyed by their variables' names.
import { type ByName, entry, type Norm, type Observation } from "@quantile-io/core";
import { median } from "@quantile-io/core/internal";
import { distanceBetween } from "./linear/norms.js";

/** The distance between two decisions, over the variables that both have a value for. */
export function distance(from: Observation["values"], to: Observation["values"], norm: Norm): number {
  const names = Object.keys(from);
  const point = (values: typeof from): Float64Array =>
    Float64Array.from(names, (name) => entry(values, name) ?? Number.NaN);
  return distanceBetween(point(from), point(to), norm);
}

/** Each variable's median over the observations. A variable that was never observed is left out. */
export function medianDecision(observations: readonly Pick<Observation, "values">[]): ByName {
  const names = new Set<string>();
  for (const { values } of observations) for (const name of Object.keys(values)) names.add(name);
  const medians = [...names].map(
    (name) => [name, median(observations.map(({ values }) => entry(values, name) ?? Number.NaN))] as const,
  );
  return Object.fromEntries(medians.filter(([, middle]) => !Number.isNaN(middle)));
}

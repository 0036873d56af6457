import { type ByName, entry, type Observation } from "@quantile-io/core";
import { checkArgument, median } from "@quantile-io/core/internal";

/** Each variable's median over the observations. A variable that was never observed is left out. */
export function medianDecision(observations: readonly Pick<Observation, "values">[]): ByName {
  checkArgument("medianDecision", "observations", observations, "a list");
  const names = new Set<string>();
  for (const { values } of observations) for (const name of Object.keys(values)) names.add(name);
  const medians = [...names].map(
    (name) => [name, median(observations.map(({ values }) => entry(values, name) ?? Number.NaN))] as const,
  );
  return Object.fromEntries(medians.filter(([, middle]) => !Number.isNaN(middle)));
}

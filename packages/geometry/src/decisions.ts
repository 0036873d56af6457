import type { ByName, Observation } from "@quantile-io/core";
import { checkArgument, median } from "@quantile-io/core/internal";

/** Each variable's median over the observations. A variable that was never observed is left out. */
export function medianDecision(observations: readonly Pick<Observation, "values">[]): ByName {
  checkArgument("medianDecision", "observations", observations, "a list");
  const columns = new Map<string, number[]>();
  for (const { values } of observations) {
    for (const name of Object.keys(values)) {
      const column = columns.get(name) ?? columns.set(name, []).get(name)!;
      column.push(values[name] ?? Number.NaN);
    }
  }
  const medians = Array.from(columns, ([name, column]) => [name, median(column)] as const);
  return Object.fromEntries(medians.filter(([, middle]) => !Number.isNaN(middle)));
}

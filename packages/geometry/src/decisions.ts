import type { ByName, Observation } from "@quantile-io/core";
import { checkArgument, weightedMedian } from "@quantile-io/core/internal";

/** Each variable's median over the observations, by their weights. A variable that was never observed is left out. */
export function medianDecision(observations: readonly Pick<Observation, "values" | "weight">[]): ByName {
  checkArgument("medianDecision", "observations", observations, "a list");
  const columns = new Map<string, { amounts: number[]; weights: number[] }>();
  const isWeighted = observations.some(({ weight }) => weight !== undefined);
  for (const { values, weight = 1 } of observations) {
    for (const name of Object.keys(values)) {
      const column = columns.get(name) ?? columns.set(name, { amounts: [], weights: [] }).get(name)!;
      column.amounts.push(values[name] ?? Number.NaN);
      if (isWeighted) column.weights.push(weight);
    }
  }
  const medians = Array.from(
    columns,
    ([name, { amounts, weights }]) => [name, weightedMedian(amounts, isWeighted ? weights : undefined)] as const,
  );
  return Object.fromEntries(medians.filter(([, middle]) => !Number.isNaN(middle)));
}

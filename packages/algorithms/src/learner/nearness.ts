// How near the real optima of some weights lie to a few rows, by which two candidates are compared.
import type { Clock } from "@quantile-io/core/internal";
import { distanceBetween } from "@quantile-io/geometry/internal";
import type { Example } from "./dataset.js";
import type { LearnerInput } from "./learner.js";

/** Each example's optimum, or `undefined` where it has none in time. */
export async function optimaOf(
  { dataset, backend }: Pick<LearnerInput, "dataset" | "backend">,
  examples: readonly Example[],
  weights: Float64Array,
  clock: Clock,
): Promise<(Float64Array | undefined)[]> {
  const answers = await backend.ask(
    examples.map(({ instance, terms }) => ({ instance, cost: dataset.cost(terms, weights), wanted: "optimum" })),
    clock,
  );
  return answers.map(({ status, x }) => (status === "optimal" ? x : undefined));
}

/** In the 1 norm, over the observed values. Infinity where an optimum is missing. */
export function totalDistance(examples: readonly Example[], optima: readonly (Float64Array | undefined)[]): number {
  return optima.reduce((sum, x, at) => sum + (x ? distanceBetween(examples[at]!.values, x, "1") : Infinity), 0);
}

import type { Clock } from "@quantile-io/core/internal";
import type { Instance } from "@quantile-io/geometry/internal";
import type { Example } from "./dataset.js";
import type { LearnerInput } from "./learner.js";
import { around } from "./rounding.js";

interface Completion {
  readonly example: Example;
  /** The narrowest of a few boxes around its observed values that holds a decision. */
  readonly near: Instance;
  /** A decision in that box. */
  readonly x: Float64Array;
}

/** A feasible decision near each example where it was observed. One that has none is left out. */
export async function completionsOf(
  examples: readonly Example[],
  { dataset, backend }: Pick<LearnerInput, "dataset" | "backend">,
  clock: Clock,
): Promise<Completion[]> {
  const found: Completion[] = [];
  const cost = new Float64Array(dataset.sizes.length);
  let open = examples;
  for (const share of [0.001, 0.005, 0.025, 0.1, 0.5, Infinity]) {
    const boxes = open.map(({ instance, values }) => around(instance, values, dataset.sizes, share));
    const answers = await backend.ask(
      boxes.map((instance) => ({ instance, cost, wanted: "optimum" })),
      clock,
    );
    found.push(
      ...open.flatMap((example, at) => (answers[at]!.x ? { example, near: boxes[at]!, x: answers[at]!.x } : [])),
    );
    open = open.filter((_, at) => !answers[at]!.x);
  }
  return found;
}

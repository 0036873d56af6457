// The learner's weights and noise as the fields of a fit.

import type { ByName, Cluster, FoundFit, LearnedCost } from "@quantile-io/core";
import { type Clock, significant } from "@quantile-io/core/internal";
import { distanceBetween, type Instance } from "@quantile-io/geometry/internal";
import type { Learned } from "@quantile-io/learner/internal";
import type { Dataset } from "../forward/dataset.js";
import type { ModelTask } from "../forward/task.js";
import type { Run } from "../problem/run.js";

export type StatedCost = LearnedCost & Pick<Cluster, "cost" | "decision">;

/** Each cluster's fields. Without the learner, which may have had no time to start, there is only a cost. */
export async function statedCosts(
  run: Run,
  { dataset, allowed, backend, costs }: ModelTask,
  mixture: readonly Float64Array[],
  learned: Learned<Instance> | undefined,
  clock: Clock,
): Promise<StatedCost[]> {
  const { map, average } = dataset;
  const { costNorm, costLimits } = run.settings;
  const questions = mixture.map((weights) => ({
    instance: dataset.instance(undefined),
    cost: costs.of(average, weights),
  }));
  const optima = await backend.ask(questions, clock);

  return mixture.map((fitted, c) => {
    const named = allowed.named(
      allowed.frame.scale.map((scale, j) => scale * fitted[j]!),
      costNorm,
    );
    const listed = Float64Array.from(map.names, (name) => named[name]!);
    // It is the average row's cost that has length 1, unless a limit with a right side fixes the length.
    const length = distanceBetween(map.cost(average, listed), new Float64Array(dataset.units.length), costNorm);
    const isFree = !map.isPlain && length > 1e-9 && costLimits.every(({ lower, upper }) => !lower && !upper);
    const weights = isFree ? listed.map((value) => significant(value / length)) : listed;
    const { x, status } = optima[c]!;
    const largest = weights.reduce((best, value, j) => (Math.abs(value) > Math.abs(weights[best]!) ? j : best), 0);
    return {
      cost: byVariable(dataset, map.cost(average, weights)),
      ...map.named(weights),
      decision: x && status === "optimal" ? decisionOf(dataset, x) : null,
      ...learned?.uncertainty(c, weights[largest]! / fitted[largest]!),
    };
  });
}

const byVariable = ({ model }: Dataset, values: Float64Array, round = significant): ByName =>
  Object.fromEntries(model.variables.map(({ name }, j) => [name, round(values[j]!)]));

/** Dividing by a unit and multiplying again leaves rounding error in the last few digits. */
export function decisionOf(dataset: Dataset, x: Float64Array): ByName {
  const values = x.map((value, j) => (Math.abs(value) < 1e-12 ? 0 : value * dataset.units[j]!));
  return byVariable(dataset, values, (value) => Number(value.toPrecision(12)));
}

export function noiseFields(
  dataset: Dataset,
  { noise, record }: Learned<Instance>,
): Pick<FoundFit, "noise" | "learner"> {
  const { units, typical } = dataset;
  const rough = (values: Float64Array): ByName =>
    byVariable(dataset, values, (value) => (value < Infinity ? Number(value.toPrecision(4)) : 0));
  // What is left of an exact value's error is the backend's rounding.
  const [constant, proportional] = [noise.constant, noise.proportional].map((parts) =>
    parts.map((part) => (part < 1e-9 ? 0 : part)),
  ) as [Float64Array, Float64Array];
  const atTypical = rough(units.map((unit, j) => unit * constant[j]! + proportional[j]! * typical[j]!));
  return {
    noise: Object.fromEntries(Object.entries(atTypical).filter(([name]) => dataset.isObserved(name))),
    learner: {
      ...record,
      constantNoise: rough(constant.map((part, j) => part * units[j]!)),
      proportionalNoise: rough(proportional),
    },
  };
}

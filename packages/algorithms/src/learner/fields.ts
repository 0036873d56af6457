// The learner's weights and noise as the fields of a fit.

import type { ByName, Cluster, FoundFit, LearnedCost } from "@quantile-io/core";
import { type Clock, significant } from "@quantile-io/core/internal";
import { distanceBetween } from "@quantile-io/geometry/internal";
import type { Run } from "../problem/run.js";
import type { Dataset } from "./dataset.js";
import type { Learner } from "./learner.js";
import { Account } from "./mixture.js";
import type { Noise } from "./noise.js";
import type { Setup } from "./setup.js";
import type { Learned } from "./steps.js";
import { coneOf, confoundedOf, errorsOf } from "./uncertainty.js";

export type StatedCost = LearnedCost & Pick<Cluster, "cost" | "decision">;

/** Each cluster's fields. Without the learner, which may have had no time to start, there is only a cost. */
export async function statedCosts(
  run: Run,
  setup: Setup,
  learner: Learner | undefined,
  { criterion, mixture }: Learned,
  clock: Clock,
): Promise<StatedCost[]> {
  const { dataset, allowed, backend } = setup;
  const { map } = dataset;
  const { costNorm, costLimits } = run.settings;
  const average = map.termsOf(map.average(run.observations));
  const task = learner?.task(criterion);
  const account = task && new Account(task, mixture);
  const assignment = account?.assignment;
  const questions = mixture.weights.map((weights) => ({
    instance: dataset.instance(undefined),
    cost: dataset.cost(average, weights),
    wanted: "optimum" as const,
  }));
  const optima = await backend.ask(questions, clock);

  return mixture.weights.map((fitted, c) => {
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
    const stated = {
      cost: byVariable(dataset, map.cost(average, weights)),
      ...map.named(weights),
      decision: x && status === "optimal" ? decisionOf(dataset, x) : null,
    };
    if (!learner || !task) return stated;

    const confounded = map.isPlain ? [] : confoundedOf(task.space, map.names);
    const known = { ...stated, ...(confounded.length > 0 && { confounded }) };
    if (criterion.loss === "margin") return known;
    if (criterion.loss === "quantile") {
      const pools = learner.groups.filter((_, g) => assignment![g] === c).flat();
      // Tied costs are known by their faces, which the rows' own `tight` holds.
      return learner.matcher ? known : { ...known, cone: coneOf(pools, fitted, task.space, map.names) };
    }
    const largest = weights.reduce((best, value, j) => (Math.abs(value) > Math.abs(weights[best]!) ? j : best), 0);
    const factor = weights[largest]! / fitted[largest]!;
    const reporting = { names: map.names, attributes: Object.keys(stated.weights ?? {}).length, factor };
    return {
      ...known,
      logitScale: significant(1 / factor),
      ...errorsOf(task, account!.othersOf(c)?.(task.floor), fitted, reporting),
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
  noise: Noise,
  { criterion, reason }: Learned,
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
      loss: criterion.loss,
      ...(criterion.loss === "logit" && { ridge: criterion.ridge, floor: criterion.floor }),
      ...(reason && { reason }),
      constantNoise: rough(constant.map((part, j) => part * units[j]!)),
      proportionalNoise: rough(proportional),
    },
  };
}

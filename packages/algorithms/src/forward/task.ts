// A model and its rows as a task for the learner.
import type { Constraint } from "@quantile-io/core";
import { type Clock, type Random, type SparseVector, shuffle } from "@quantile-io/core/internal";
import type { CostSpace, Instance } from "@quantile-io/geometry/internal";
import { type Task, tuning, type WeightLimits } from "@quantile-io/learner/internal";
import type { Executor, Solver } from "@quantile-io/solver";
import { Backend } from "./backend.js";
import type { Dataset, Example } from "./dataset.js";
import type { Answer } from "./forward-job.js";
import { linesOf, pinning } from "./lines.js";
import { ModelForward } from "./model-forward.js";
import { optionsOf } from "./options.js";
import { allowedWeights, weightLimits } from "./weight-limits.js";

export interface ModelTask extends Task<Instance> {
  readonly dataset: Dataset;
  readonly backend: Backend;
  readonly allowed: CostSpace;
  /** How many lines the regions hold, by which their smallest faces fall short of vertices. */
  readonly lines: number;
}

interface TaskOptions {
  readonly solver: Solver;
  readonly executor?: Executor | undefined;
  readonly costLimits: readonly Constraint[];
  readonly random: Random;
}

/** Takes the positions of each group's rows. `undefined` where no weights within the cost limits can have an optimum. */
export async function taskOf(
  dataset: Dataset,
  positions: readonly (readonly number[])[],
  { solver, executor, costLimits, random }: TaskOptions,
): Promise<ModelTask | undefined> {
  const { costs, sizes } = dataset;
  const sampled = sampleOf(dataset, shuffle([...positions], random));
  const examples = sampled.flat();
  const lines = linesOf([...new Set(examples.map(({ at }) => at))]);
  const level = (costs.map.varies ? examples : examples.slice(0, 1)).flatMap(({ terms }) =>
    lines.map((line) => costs.gradient(terms, line)),
  );
  const allowed = allowedWeights(dataset, costLimits, solver);
  const limitsAgainst = async (rays?: readonly SparseVector[]): Promise<WeightLimits | undefined> => {
    const found = await weightLimits(allowed, level, rays);
    return found && { ...found, peers: costs.map.isPlain ? sizes.length : 0 };
  };
  const limits = await limitsAgainst();
  if (!limits) return undefined;
  const pin = pinning(lines);
  const groups = sampled.map((group) => group.map(pin));
  const backend = new Backend(solver, executor);
  return {
    forward: new ModelForward(backend, sizes, [...new Set(groups.flat().map(({ at }) => at))]),
    costs,
    groups,
    limits,
    limitsAgainst,
    dataset,
    backend,
    allowed,
    lines: lines.length,
  };
}

/** Solves each example for some weights. */
export function optimaOf(
  { backend, costs }: ModelTask,
  examples: readonly Example[],
  weights: Float64Array,
  clock: Clock,
): Promise<Answer[]> {
  return backend.ask(
    examples.map(({ at, terms }) => ({ instance: at, cost: costs.of(terms, weights) })),
    clock,
  );
}

/** The first groups, until there are as many rows, or as many limits to solve, as the learner gains from. */
function sampleOf(dataset: Dataset, positions: readonly (readonly number[])[]): Example[][] {
  const groups: Example[][] = [];
  const solved = new Set<Instance>();
  let rows = 0;
  for (const group of positions) {
    if (rows >= tuning.mostRows || solved.size >= tuning.mostCases) break;
    const examples = group.slice(0, tuning.mostCases).map((position) => dataset.example(position));
    for (const { at } of examples) if (!optionsOf(at)) solved.add(at);
    groups.push(examples);
    rows += examples.length;
  }
  return groups;
}

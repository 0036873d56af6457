import type { Constraint } from "@quantile-io/core";
import { type Random, type SparseVector, shuffle } from "@quantile-io/core/internal";
import type { CostSpace, Instance } from "@quantile-io/geometry/internal";
import type { Executor, Solver } from "@quantile-io/solver";
import { Backend } from "./backend.js";
import type { Dataset, Example } from "./dataset.js";
import type { LearnerInput } from "./learner.js";
import { linesOf, pinning } from "./lines.js";
import { tuning } from "./tuning.js";
import { allowedWeights, weightLimits } from "./weight-limits.js";

export interface Setup extends LearnerInput {
  readonly allowed: CostSpace;
  /** How many lines the regions hold, by which their smallest faces fall short of vertices. */
  readonly lines: number;
}

interface SetupOptions {
  readonly solver: Solver;
  readonly executor?: Executor | undefined;
  readonly costLimits: readonly Constraint[];
  readonly random: Random;
  /** Gradients along which no weights may gain. */
  readonly rays?: readonly SparseVector[];
}

/** Takes the positions of each group's rows. `undefined` where no weights within the cost limits can have an optimum. */
export async function setUp(
  dataset: Dataset,
  positions: readonly (readonly number[])[],
  options: SetupOptions,
): Promise<Setup | undefined> {
  const { solver, executor, costLimits, random, rays } = options;
  const groups: Example[][] = [];
  const instances = new Set<Instance>();
  let rows = 0;
  for (const group of shuffle([...positions], random)) {
    if (rows >= tuning.mostRows || instances.size >= tuning.mostInstances) break;
    const examples = group.slice(0, tuning.mostInstances).map((position) => dataset.example(position));
    for (const { instance } of examples) instances.add(instance);
    groups.push(examples);
    rows += examples.length;
  }
  const lines = linesOf([...instances]);
  const level = (dataset.map.varies ? groups.flat() : groups[0]!.slice(0, 1)).flatMap(({ terms }) =>
    lines.map((line) => dataset.gradient(terms, line)),
  );
  const allowed = allowedWeights(dataset, costLimits, solver);
  const limits = await weightLimits(allowed, level, rays);
  const pin = pinning(lines);
  const backend = new Backend(solver, dataset.sizes, executor);
  return (
    limits && {
      dataset,
      backend,
      limits,
      random,
      allowed,
      lines: lines.length,
      groups: groups.map((examples) => examples.map(pin)),
    }
  );
}

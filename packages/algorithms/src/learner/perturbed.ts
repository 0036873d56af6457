// Stochastic gradient descent on the perturbed loss with latent variables: for a shaken cost, the cheapest decision
// that agrees with the row, less the cheapest of all. Its gradient is their difference. It needs no vertex behind a row,
// so it serves where many variables were never observed, and where the rows lie near no optimum at all.
import { addScaled, type Clock, inner, normal } from "@quantile-io/core/internal";
import { type Instance, normalAlong } from "@quantile-io/geometry/internal";
import { completionsOf } from "./completion.js";
import type { Question } from "./forward-job.js";
import type { LearnerInput } from "./learner.js";
import { tuning } from "./tuning.js";

export interface Effort {
  readonly steps: number;
  /** Rows in one step, and in all. */
  readonly batch: number;
  readonly rows: number;
}

const DESCENT = {
  /** The shaking falls from 1 to this, as the cost grows from zero. */
  lastShake: 0.1,
  /** Adam's step, as a share of the shaking, and the shares of its two running means that a step keeps. */
  rate: 0.3,
  momentum: 0.8,
  memory: 0.98,
};

/** Weights whose optima agree with the observed parts of most rows. They may break the cost limits. */
export async function perturbedWeights(
  { dataset, backend, groups, limits, random }: LearnerInput,
  effort: Effort,
  clock: Clock,
): Promise<Float64Array> {
  const rows = await completionsOf(groups.flat().slice(0, effort.rows), { dataset, backend }, clock);
  // Each weight is counted in what it adds to the cost of a step of each variable's size.
  const everyStep = { columns: Int32Array.from(dataset.sizes.keys()), values: dataset.sizes.map(() => 1) };
  const scales = new Float64Array(limits.scales.length);
  for (const { example } of rows) {
    const { columns, values } = dataset.gradient(example.terms, everyStep);
    addScaled(scales, { columns, values: values.map(Math.abs) }, 1 / rows.length);
  }
  const [point, mean, square] = [0, 1, 2].map(() => new Float64Array(scales.length)) as [
    Float64Array,
    Float64Array,
    Float64Array,
  ];
  const weightsAt = (shake: number): Float64Array =>
    point.map((value, j) => (scales[j] ? (value + shake * normal(random)) / scales[j] : 0));

  for (let step = 1; step <= effort.steps && rows.length > 0 && !clock.stopped; step++) {
    const shake = DESCENT.lastShake ** (step / effort.steps);
    const batch = Array.from({ length: effort.batch }, (_, at) => rows[(step * effort.batch + at) % rows.length]!);
    const costs = batch.map(({ example }) => dataset.cost(example.terms, weightsAt(shake)));
    const ask = (instances: readonly Instance[]): Question[] =>
      instances.map((instance, at) => ({ instance, cost: costs[at]!, wanted: "decision" }));
    const answers = await backend.ask(
      [...ask(batch.map(({ example }) => example.instance)), ...ask(batch.map(({ near }) => near))],
      clock,
    );
    const gradient = new Float64Array(scales.length);
    batch.forEach(({ example }, at) => {
      const [free, agreeing] = [answers[at]!.x, answers[at + batch.length]!.x];
      const way = free && agreeing?.map((value, j) => value - free[j]!);
      // Each row pulls with about the same force, so that an outlier, which stays far away, cannot outweigh the others.
      const length = way ? Math.sqrt(inner(way, way)) : 0;
      if (length > 0)
        addScaled(gradient, dataset.gradient(example.terms, normalAlong(way!)), length / (length + tuning.firstNoise));
    });
    for (let j = 0; j < point.length; j++) {
      mean[j] = DESCENT.momentum * mean[j]! + (1 - DESCENT.momentum) * gradient[j]!;
      square[j] = DESCENT.memory * square[j]! + (1 - DESCENT.memory) * gradient[j]! ** 2;
      point[j]! -= (DESCENT.rate * shake * mean[j]!) / Math.sqrt(square[j]! / (1 - DESCENT.memory ** step)) || 0;
    }
  }
  return weightsAt(0);
}

// A start for rows with many gaps: stochastic gradient descent on the perturbed loss with latent variables. For a perturbed
// cost, that loss is the cheapest decision that agrees with the row, less the cheapest of all, and its gradient is their
// difference. It needs no vertex behind a row.
import { addScaled, type Clock, inner, normal, sparseOf } from "@quantile-io/core/internal";
import { alone, type Mixture } from "../clusters/mixture.js";
import { combined } from "../decisions.js";
import type { Workspace } from "../fitting/workspace.js";
import { quantileLoss } from "../losses/quantile.js";
import { Noise } from "../noise/noise.js";
import { type Example, sizesOf, type Task } from "../task.js";
import { tuning } from "../tuning.js";
import { allowed } from "../weights/limits.js";
import { coordinatesOf, weightsAt } from "../weights/space.js";

const { many, steps, batch, lastPerturbation, adam } = tuning.gaps;

/** `undefined` where few values are missing. The noise is estimated afresh, since rounding gave such rows poor vertices. */
export async function startFromGaps<Case>(workspace: Workspace<Case>, clock: Clock): Promise<Mixture | undefined> {
  const { task, all } = workspace.pools;
  const gaps = all.reduce((sum, { example }) => sum + example.record.values.filter(Number.isNaN).length, 0);
  if (gaps < many * all.length * task.forward.size || !task.forward.agreeing) return undefined;
  const { space } = workspace.sample();
  const weights = await perturbedDescent(workspace, clock);
  const start = alone(
    workspace.limits.isLimited ? allowed(workspace.limits, weightsAt(space, coordinatesOf(space, weights))) : weights,
  );
  await workspace.check(quantileLoss, start, clock);
  const guess = Noise.uniform(sizesOf(task.forward), tuning.noise.first, 0);
  await workspace.changing((pools) => pools.updateNoise(guess, 6));
  return start;
}

async function perturbedDescent<Case>(workspace: Workspace<Case>, clock: Clock): Promise<Float64Array> {
  const { pools, random, limits, setting } = workspace;
  const { forward, costs } = pools.task;
  const examples = pools.all
    .map(({ example }) => example)
    .filter(({ row }) => setting.counts[row]! > 0)
    .slice(0, steps * batch);
  const errors = sizesOf(forward).map((size) => size * tuning.noise.least);
  const cases = await forward.agreeing!(
    examples.map(({ at, record }) => ({ at, record, errors })),
    clock,
  );
  const rows = examples.flatMap((example, k) => (cases[k] === undefined ? [] : { example, near: cases[k] }));
  const scales = typicalGradients(pools.task, examples, limits.scales.length);
  const [point, mean, square] = [scales.map(() => 0), scales.map(() => 0), scales.map(() => 0)];
  const weightsWith = (perturbation: number): Float64Array =>
    point.map((value, j) => (scales[j] ? (value + perturbation * normal(random)) / scales[j] : 0));

  for (let step = 1; step <= steps && rows.length > 0 && !clock.stopped; step++) {
    const perturbation = lastPerturbation ** (step / steps);
    const taken = Array.from({ length: batch }, (_, k) => rows[(step * batch + k) % rows.length]!);
    const free = taken.map(({ example }) => ({
      at: example.at,
      cost: costs.of(example.terms, weightsWith(perturbation)),
    }));
    const answers = await forward.solve(
      [...free, ...taken.map(({ near }, k) => ({ at: near, cost: free[k]!.cost }))],
      clock,
    );
    const gradient = new Float64Array(scales.length);
    for (const [k, { example }] of taken.entries()) {
      const [best, agreeing] = [answers[k]!, answers[k + batch]!];
      if (agreeing.status !== "optimal") continue;
      const way =
        best.status === "optimal"
          ? combined(agreeing.decision, best.decision, -1)
          : best.status === "unbounded" && best.ray;
      if (!way) continue;
      // Each row pulls with about the same force, so that an outlier, which stays far away, cannot outweigh the others.
      const force = 1 / (Math.sqrt(inner(way.values, way.values)) + tuning.noise.first);
      addScaled(gradient, costs.gradient(example.terms, way), best.status === "optimal" ? force : -force);
    }
    for (let j = 0; j < point.length; j++) {
      mean[j] = adam.momentum * mean[j]! + (1 - adam.momentum) * gradient[j]!;
      square[j] = adam.memory * square[j]! + (1 - adam.memory) * gradient[j]! ** 2;
      point[j]! -= (adam.rate * perturbation * mean[j]!) / Math.sqrt(square[j]! / (1 - adam.memory ** step)) || 0;
    }
  }
  return weightsWith(0);
}

/** What each weight adds to the cost of a step of 1 in every variable. */
function typicalGradients<Case>(
  { forward, costs }: Task<Case>,
  examples: readonly Example<Case>[],
  count: number,
): Float64Array {
  const everyStep = sparseOf(new Float64Array(forward.size).fill(1));
  const scales = new Float64Array(count);
  for (const { terms } of examples) {
    const { columns, values } = costs.gradient(terms, everyStep);
    addScaled(scales, { columns, values: values.map(Math.abs) }, 1 / examples.length);
  }
  return scales;
}

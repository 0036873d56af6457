// Weights that a saved fit's rows leave open. The pools are built again from the fit, so that it need not store them.
import { entry, type FoundFit } from "@quantile-io/core";
import { Clock, countsOf, seededRandom } from "@quantile-io/core/internal";
import { drawWeights, lossOf, Noise, tuning } from "@quantile-io/learner/internal";
import type { Solver } from "@quantile-io/solver";
import { Dataset } from "../forward/dataset.js";
import { taskOf } from "../forward/task.js";

interface Sampling {
  readonly solver: Solver;
  readonly seed: number;
  readonly signal: AbortSignal | undefined;
}

/** Takes a learner's fit with one cost. Fewer than `count` where the signal aborts. */
export async function sampleWeights(
  fit: FoundFit,
  count: number,
  { solver, seed, signal }: Sampling,
): Promise<Float64Array[]> {
  const { model, observations, terms, integer, costLimits = [], learner: record } = fit;
  const dataset = new Dataset(model, observations, { terms, relax: !integer });
  const counts = countsOf(fit) ?? new Float64Array(observations.length).fill(1);
  const positions = [...observations.keys()]
    .filter((k) => observations[k]!.distance !== null && counts[k]! > 0)
    .map((k) => [k]);
  const task =
    positions.length > 0 && (await taskOf(dataset, positions, { solver, costLimits, random: seededRandom(seed, 16) }));
  if (!task) return [];

  const parts = (stated: typeof fit.cost): Float64Array =>
    Float64Array.from(model.variables, ({ name }) => tuning.noise.margin * (entry(stated, name) ?? 0));
  const noise = new Noise(
    parts(record!.constantNoise).map((part, j) => part / dataset.units[j]!),
    parts(record!.proportionalNoise),
  );
  const listed = dataset.map.listed(fit).map((value) => value * (fit.logitScale ?? 1));
  const weights = task.limits.inside.map((_, j) => listed[j] ?? task.allowed.multiplier(listed));
  return drawWeights(task, count, {
    loss: lossOf(record!),
    weights,
    noise,
    counts,
    seed,
    clock: new Clock(Infinity, signal),
  });
}

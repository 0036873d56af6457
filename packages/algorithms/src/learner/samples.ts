// Weights that a saved fit's rows leave open. The pools are built again from the fit, so that it need not store them.

import { entry, type FoundFit } from "@quantile-io/core";
import { Clock, inner, normal, type Random, seededRandom } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { Dataset } from "./dataset.js";
import { QUANTILE, type Task } from "./estimators.js";
import { minimise } from "./lbfgs.js";
import { Learner } from "./learner.js";
import { likelihoodLoss } from "./losses.js";
import { alone } from "./mixture.js";
import { Noise } from "./noise.js";
import { setUp } from "./setup.js";
import { tuning } from "./tuning.js";
import { coordinatesOf, penalised, weightsAt, withinLimits } from "./weight-space.js";

/** The noise is an estimate from the nearest vertices, which errs on the low side. */
const NOISE_MARGIN = 1.15;
/** The ridge of a redrawn fit under the quantile loss, where the rows' say is sharp but not yet absolute. */
const REDRAWN_RIDGE = 1e-3;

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
  const clock = new Clock(Infinity, signal);
  const random = seededRandom(seed, 16);
  const dataset = new Dataset(model, observations, { terms, relax: !integer });
  const positions = [...observations.keys()].filter((k) => observations[k]!.distance !== null).map((k) => [k]);
  const parts = (stated: typeof fit.cost, isRelative: boolean): Float64Array =>
    Float64Array.from(
      model.variables,
      ({ name }, j) => (NOISE_MARGIN * (entry(stated, name) ?? 0)) / (isRelative ? 1 : dataset.units[j]!),
    );
  const noise = new Noise(parts(record!.constantNoise, false), parts(record!.proportionalNoise, true));
  const setup = positions.length > 0 ? await setUp(dataset, positions, { solver, costLimits, random }) : undefined;
  const learner = setup && (await Learner.open({ ...setup, noise }, clock));
  if (!setup || !learner) return [];

  const listed = dataset.map.listed(fit).map((value) => value * (fit.logitScale ?? 1));
  const weights = setup.limits.inside.map((_, j) => listed[j] ?? setup.allowed.multiplier(listed));
  const criterion =
    record!.loss === "logit"
      ? { loss: record!.loss, ridge: record!.ridge ?? 1, floor: record!.floor ?? tuning.logitFloors[0] }
      : QUANTILE;
  const mixture = alone(weights);
  for (let round = 0; round < 2; round++) {
    await learner.check(learner.task(criterion), mixture, clock);
    await learner.probe(learner.task(criterion), mixture, clock);
  }
  const draw = async (wanted: number, work: number): Promise<Float64Array[]> => {
    const task = learner.task(criterion);
    const chain = record!.loss === "logit" ? undefined : learner.chain(task, mixture, 0, work);
    const sweeps = Math.max(2, ((await chain?.burnIn(work, clock)) ?? 0) / wanted);
    const draws: Float64Array[] = [];
    while (draws.length < wanted && !clock.stopped) {
      draws.push(
        withinLimits(setup.limits, chain ? await chain.draw(sweeps, clock) : redrawn(task, weights, random, clock)),
      );
      await clock.breathe();
    }
    return draws;
  };
  // The first draws show the pools what they lack out there.
  for (const trial of await draw(dataset.isInteger ? 1 : 3, tuning.chainWork))
    await learner.check(learner.task(criterion), alone(trial), clock);
  return draw(count, 3 * tuning.chainWork);
}

/** The weighted likelihood bootstrap: a fit to rows that count by chance, with the ridge centred on a draw from the prior. */
function redrawn(task: Task, weights: Float64Array, random: Random, clock: Clock): Float64Array {
  const { table, space } = task;
  const ridge = task.loss === "logit" ? task.ridge : REDRAWN_RIDGE;
  const counts = task.counts.map(() => -Math.log(1 - random()));
  const fitted = coordinatesOf(space, weights);
  const stretch = task.loss === "logit" ? 1 : Math.sqrt(fitted.length / (2 * ridge) / (inner(fitted, fitted) || 1));
  const centre = fitted.map((_, a) => normal(random) / Math.sqrt(2 * ridge * (space.penalties?.[a] ?? 1)));
  const objective = penalised(space, likelihoodLoss(table, { counts }, task.floor), ridge, centre);
  const options = { steps: tuning.steps, tolerance: 1e-3, isStopped: () => clock.stopped !== undefined };
  return weightsAt(
    space,
    minimise(
      objective,
      fitted.map((value) => value * stretch),
      options,
    ),
  );
}

// A start for rows with many gaps. Rounding seldom finds the vertex behind such a row, so the pools say little. The smooth
// learner needs no vertex: it fits the observed values themselves, through an optimum that a barrier makes differentiable.
import { type Clock, denseOf, seededRandom, signOf } from "@quantile-io/core/internal";
import { tuning } from "@quantile-io/learner/internal";
import { learn, TooLarge } from "@quantile-io/smooth/internal";
import type { Example } from "../forward/dataset.js";
import type { ModelTask } from "../forward/task.js";
import type { Run } from "../problem/run.js";
import { tableOf } from "../problem/smooth-table.js";

/**
 * That fit has local minima, so it is repeated with the rows counting by chance, until so many ends have
 * errors within this factor of the least.
 */
const STARTS = { most: 10, alike: 1.1, agreeing: 3 };
const MOST_ROWS = 200;

/** The weights whose optima come nearest to the rows. `undefined` where the model is too large, or time is too short. */
export async function smoothStart(
  run: Run,
  task: ModelTask,
  counts: Float64Array,
  clock: Clock,
): Promise<Float64Array | undefined> {
  const { model, observations, settings } = run;
  const examples = task.groups
    .flat()
    .filter(({ row }) => counts[row]! > 0)
    .slice(0, MOST_ROWS);
  const table = tableOf(
    model,
    examples.map(({ row }) => observations[row]!),
    settings,
    [],
  );
  const random = seededRandom(settings.seed, 17);
  const ends: { weights: Float64Array; error: number }[] = [];
  while (ends.length < STARTS.most && !clock.stopped) {
    const drawn = Float64Array.from(
      examples,
      ({ row }) => counts[row]! * (ends.length > 0 ? -Math.log(1 - random()) : 1),
    );
    const learned = await learn(table, drawn, { shape: "linear", guesses: false }, clock).catch(unlessTooLarge);
    if (!learned) break;
    const weights = learned.estimate.weights.map((value) => signOf(model) * value);
    ends.push({ weights, error: await typicalError(task, examples, weights, clock) });
    ends.sort((a, b) => a.error - b.error);
    if (ends.filter(({ error }) => error <= STARTS.alike * ends[0]!.error).length >= STARTS.agreeing) break;
  }
  const best = ends[0]?.weights;
  return best && task.limits.inside.map((_, j) => best[j] ?? task.allowed.multiplier(best));
}

/** The geometric mean of the observed variables' mean errors, so that no variable's unit matters. */
async function typicalError(
  { backend, costs, forward }: ModelTask,
  examples: readonly Example[],
  weights: Float64Array,
  clock: Clock,
): Promise<number> {
  const answers = await backend.ask(
    examples.map(({ at, terms }) => ({ instance: at, cost: costs.of(terms, weights) })),
    clock,
  );
  const sums = new Map<number, number>();
  for (const [k, { x }] of answers.entries()) {
    if (!x) return Infinity;
    for (const [j, value] of denseOf(examples[k]!.record, forward.size).entries())
      if (!Number.isNaN(value)) sums.set(j, (sums.get(j) ?? 0) + Math.abs(value - x[j]!) + tuning.noise.least);
  }
  return Math.exp([...sums.values()].reduce((total, sum) => total + Math.log(sum), 0) / sums.size);
}

function unlessTooLarge(error: unknown): undefined {
  if (!(error instanceof TooLarge)) throw error;
}

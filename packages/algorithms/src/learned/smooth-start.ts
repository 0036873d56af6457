// A start for rows with many gaps. Rounding seldom finds the vertex behind such a row, so the pools say little. The smooth
// learner needs no vertex: it fits the observed values themselves, through an optimum that a barrier makes differentiable.
import { type Clock, denseOf, seededRandom, signOf } from "@quantile-io/core/internal";
import { tuning } from "@quantile-io/learner/internal";
import { learn, TooLarge } from "@quantile-io/smooth/internal";
import type { Example } from "../forward/dataset.js";
import { type ModelTask, optimaOf } from "../forward/task.js";
import type { Run } from "../problem/run.js";
import { tableOf } from "../problem/smooth-table.js";

/**
 * That fit has local minima, and several starts often agree on a poor one. So it is repeated, with the rows counting by
 * chance, as often as this many values in all pay for. A fold gets a share of those starts.
 */
const STARTS = { values: 7e4, least: 2, most: 24, forFolds: 0.3 };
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
  const affordable = Math.min(STARTS.most, STARTS.values / (examples.length * task.forward.size));
  const starts = Math.max(STARTS.least, affordable * (counts === run.design.counts ? 1 : STARTS.forFolds));
  let best: Float64Array | undefined;
  for (let start = 0, least = Infinity; start < starts && !clock.stopped; start++) {
    const drawn = Float64Array.from(examples, ({ row }) => counts[row]! * (start > 0 ? -Math.log(1 - random()) : 1));
    const learned = await learn(table, drawn, { shape: "linear", guesses: false }, clock).catch(unlessTooLarge);
    if (!learned) break;
    const weights = learned.estimate.weights.map((value) => signOf(model) * value);
    const error = await typicalError(task, examples, weights, clock);
    if (!best || error < least) [best, least] = [weights, error];
  }
  return best && task.limits.inside.map((_, j) => best[j] ?? task.allowed.multiplier(best));
}

/** The geometric mean of the observed variables' mean errors, so that no variable's unit matters. */
async function typicalError(
  task: ModelTask,
  examples: readonly Example[],
  weights: Float64Array,
  clock: Clock,
): Promise<number> {
  const answers = await optimaOf(task, examples, weights, clock);
  const sums = new Map<number, number>();
  for (const [k, { x }] of answers.entries()) {
    if (!x) return Infinity;
    for (const [j, value] of denseOf(examples[k]!.record, x.length).entries())
      if (!Number.isNaN(value)) sums.set(j, (sums.get(j) ?? 0) + Math.abs(value - x[j]!) + tuning.noise.least);
  }
  return Math.exp([...sums.values()].reduce((total, sum) => total + Math.log(sum), 0) / sums.size);
}

function unlessTooLarge(error: unknown): undefined {
  if (!(error instanceof TooLarge)) throw error;
}

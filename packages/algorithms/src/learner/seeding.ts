// The learner's first step: round each example to a vertex, estimate the noise from how far they moved, and repeat.
import type { Clock } from "@quantile-io/core/internal";
import type { Backend } from "./backend.js";
import { completionsOf } from "./completion.js";
import type { Dataset, Example } from "./dataset.js";
import { isFeasible } from "./neighbours.js";
import { Noise } from "./noise.js";
import { Pool } from "./pool.js";
import { pullOfNearLimits, rounding } from "./rounding.js";
import { tuning } from "./tuning.js";

/** The trimmed estimate of the noise rests on at least this share of the rows, whatever theta is. */
const LEAST_TRUSTED = 0.4;
/** So many rows are rounded under each guess at the noise. The rest wait for the estimate. */
const PILOT_ROWS = 150;

/** So many values settle the noise. */
const NOISE_VALUES = 3e4;

export interface Seeding {
  readonly dataset: Dataset;
  readonly backend: Backend;
  readonly clock: Clock;
}

/** A pool with a vertex near each example that has a feasible decision, and the noise unless it is known. */
export async function seed(
  context: Seeding,
  examples: readonly Example[],
  known?: Noise,
): Promise<{ pools: Pool[]; noise: Noise }> {
  const { dataset } = context;
  const { firstNoise } = tuning;
  const guesses = [Noise.uniform(dataset.sizes, firstNoise, 0), Noise.uniform(dataset.sizes, 0, firstNoise)];
  const rounder = new Rounder(context, guesses[0]!);
  let noise = known ?? guesses[0]!;
  if (!known) {
    const pilot = examples.slice(0, PILOT_ROWS);
    for (const guess of guesses) await rounder.round(pilot, guess);
    const estimates = guesses.map((guess) => estimateNoise(rounder.pools, guess, 4));
    for (const estimate of estimates) await rounder.round(pilot, estimate);
    const refined = estimates.map((estimate) => estimateNoise(rounder.pools, estimate, 4));
    const losses = refined.map((estimate) => trimmedLoss(rounder.pools, estimate));
    noise = refined[losses[1]! < losses[0]! - 1e-6 ? 1 : 0]!;
  }
  await rounder.round(examples, noise);
  if (!known) noise = estimateNoise(rounder.pools, noise, 2);
  return { pools: rounder.pools.map((pool) => recentred(dataset, pool, noise)), noise };
}

/** Alternates between each row's nearest vertex and the noise that those leave. The pools end with the result. */
export function estimateNoise(pools: readonly Pool[], start: Noise, steps: number): Noise {
  let noise = start;
  const sample = pools.slice(0, Math.max(PILOT_ROWS, NOISE_VALUES / start.constant.length));
  for (let step = 0; step < steps && pools.length > 0; step++) {
    const residuals = sample.map((pool) => {
      pool.setNoise(noise);
      return { example: pool.example, nearest: pool.pointOf(pool.nearest) };
    });
    noise = noise.reestimated(residuals, LEAST_TRUSTED);
  }
  for (const pool of pools) pool.setNoise(noise);
  return noise;
}

/** A fair comparison must count the same number of rows for each noise, and leave the outliers out. */
function trimmedLoss(pools: readonly Pool[], noise: Noise): number {
  const losses = pools.map((pool) => {
    pool.setNoise(noise);
    const { example } = pool;
    const nearest = pool.pointOf(pool.nearest);
    return { loss: noise.loss({ example, nearest }), misfit: pool.nearest.misfit };
  });
  return losses
    .sort((a, b) => a.misfit - b.misfit)
    .slice(0, Math.ceil(pools.length * 0.6))
    .reduce((sum, { loss }) => sum + loss, 0);
}

function recentred(dataset: Dataset, pool: Pool, noise: Noise): Pool {
  pool.setNoise(noise);
  const moved = new Pool(dataset, pool.example, pool.pointOf(pool.nearest), noise);
  for (const alternative of [pool.nearest, ...pool.alternatives])
    moved.add(pool.pointOf(alternative), alternative.isVertex);
  return moved;
}

/** Rounds examples, and keeps the vertices. */
class Rounder {
  private readonly found = new Map<Example, Pool>();
  /** Examples that are vertices as they stand, and those whose limits allow no decision. */
  private readonly settled = new Set<Example>();
  /** For an example with gaps, a feasible decision that is near it where it was observed. */
  private readonly completions = new Map<Example, Float64Array>();

  constructor(
    private readonly context: Seeding,
    private readonly firstGuess: Noise,
  ) {}

  get pools(): Pool[] {
    return [...this.found.values()];
  }

  async round(examples: readonly Example[], noise: Noise): Promise<void> {
    const { backend, clock } = this.context;
    const open = examples.filter((example) => !this.settled.has(example) && !this.acceptAsItIs(example));
    await this.complete(open);
    const inputs = open
      .map((example) => {
        const point = this.completions.get(example) ?? example.values;
        const unseen = this.firstGuess.constant;
        return { example, point, errors: noise.of(example).map((error, j) => error || unseen[j]!) };
      })
      .filter(({ point }) => !point.some(Number.isNaN));
    const answers = await backend.ask(
      inputs.map(({ example, point, errors }) => rounding(example.instance, point, errors, "decision")),
      clock,
    );
    // Where the rounded integers break a limit, any decision nearby will do.
    const broken = inputs.filter(({ example }, at) => answers[at]!.status === "infeasible" && !this.found.has(example));
    const repairs = await backend.ask(
      broken.map(({ example: { instance }, point, errors }) => ({
        instance,
        cost: pullOfNearLimits(instance, point, errors),
        wanted: "decision",
      })),
      clock,
    );
    const keep = (example: Example, { x, status }: (typeof answers)[number]): void => {
      if (x) this.keep(example, x, status === "optimal");
    };
    for (const [at, { example }] of inputs.entries()) keep(example, answers[at]!);
    for (const [at, { example }] of broken.entries()) {
      keep(example, repairs[at]!);
      if (repairs[at]!.status === "infeasible") this.settled.add(example);
    }
  }

  /** A feasible example needs no solve where each value is an integer or lies on a bound. */
  private acceptAsItIs(example: Example): boolean {
    const { instance, values } = example;
    const integers = new Set(instance.integers);
    const isCorner = values.every(
      (value, j) => integers.has(j) || value === instance.lower[j] || value === instance.upper[j],
    );
    if (!isCorner || !isFeasible(instance, values)) return false;
    this.keep(example, values, true);
    return true;
  }

  private keep(example: Example, x: Float64Array, isVertex: boolean): void {
    if (!this.found.has(example)) this.found.set(example, new Pool(this.context.dataset, example, x, this.firstGuess));
    this.found.get(example)!.add(x, isVertex);
    if (isVertex && x.every((value, j) => !(Math.abs(value - example.values[j]!) > tuning.leastNoise)))
      this.settled.add(example);
  }

  private async complete(examples: readonly Example[]): Promise<void> {
    const open = examples.filter((example) => example.values.some(Number.isNaN) && !this.completions.has(example));
    for (const { example, x } of await completionsOf(open, this.context, this.context.clock))
      this.completions.set(example, x);
  }
}

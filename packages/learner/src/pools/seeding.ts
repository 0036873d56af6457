// The learner's first step: round each example to a vertex, estimate the noise from how far they moved, and repeat.
import { type Clock, lowest } from "@quantile-io/core/internal";
import { combined } from "../decisions.js";
import type { Rounded } from "../forward.js";
import { lossOf, type Residual, reestimated, SAME_LOSS } from "../noise/estimate.js";
import { Noise } from "../noise/noise.js";
import { type Example, sizesOf, type Task } from "../task.js";
import { tuning } from "../tuning.js";
import { type Measures, Pool } from "./pool.js";

const { first, least, pilotRows, sampleRows, steps, compared } = tuning.noise;

/** A pool with a vertex near each example that has a feasible decision, and the noise unless it is known. */
export async function seed<Case>(
  task: Task<Case>,
  clock: Clock,
  known?: Noise,
): Promise<{ pools: Pool<Case>[]; noise: Noise }> {
  const examples = task.groups.flat();
  const measures = { costs: task.costs, sizes: sizesOf(task.forward) };
  const rounder = new Rounder(task, measures, clock);
  let noise = known ?? (await pilotNoise(rounder, examples.slice(0, pilotRows), measures.sizes));
  await rounder.round(examples, noise);
  if (!known) {
    noise = rounder.estimate(noise, steps / 2);
    const isFar = (pool: Pool<Case>): boolean =>
      !noise.explains(noise.deviation(pool.example, residualOf(pool).nearest));
    await rounder.round(
      rounder.pools.filter(isFar).map(({ example }) => example),
      noise,
    );
  }
  return { pools: rounder.pools.map((pool) => recentred(measures, pool, noise)), noise };
}

/** The better of two estimates, which start from constant noise and from noise in proportion to the values. */
async function pilotNoise<Case>(rounder: Rounder<Case>, pilot: Example<Case>[], sizes: Float64Array): Promise<Noise> {
  let guesses = [Noise.uniform(sizes, first, 0), Noise.uniform(sizes, 0, first)];
  for (let pass = 0; pass < 2; pass++) {
    for (const guess of guesses) await rounder.round(pilot, guess);
    guesses = guesses.map((guess) => rounder.estimate(guess, steps));
  }
  const [constant, proportional] = guesses.map((noise) => trimmedLoss(rounder.pools, noise));
  return guesses[proportional! < constant! - SAME_LOSS ? 1 : 0]!;
}

/** Alternates between the vertex behind each row, by default its nearest, and the noise that those leave. The pools end with the result. */
export function estimateNoise<Case>(
  pools: readonly Pool<Case>[],
  start: Noise,
  count: number,
  behind = (pool: Pool<Case>) => pool.nearest,
): Noise {
  let noise = start;
  const sample = pools.slice(0, Math.max(sampleRows, tuning.noise.values / start.constant.length));
  for (let step = 0; step < count && pools.length > 0; step++) {
    for (const pool of sample) pool.setNoise(noise);
    noise = reestimated(
      noise,
      sample.map((pool) => ({ example: pool.example, nearest: pool.decisionOf(behind(pool)) })),
    );
  }
  for (const pool of pools) pool.setNoise(noise);
  return noise;
}

const residualOf = (pool: Pool): Residual => ({ example: pool.example, nearest: pool.decisionOf(pool.nearest) });

/** A fair comparison must count the same number of rows for each noise, and leave the outliers out. */
function trimmedLoss(pools: readonly Pool[], noise: Noise): number {
  for (const pool of pools) pool.setNoise(noise);
  const kept = lowest(pools, ({ nearest, misfits }) => misfits[nearest]!, Math.ceil(compared * pools.length));
  return lossOf(noise, kept.map(residualOf));
}

function recentred<Case>(measures: Measures, pool: Pool<Case>, noise: Noise): Pool<Case> {
  pool.setNoise(noise);
  const { nearest, alternatives } = pool;
  if (nearest === 0) return pool;
  const moved = new Pool(measures, pool.example, pool.decisionOf(nearest), noise);
  for (const alternative of [nearest, ...alternatives])
    moved.add(pool.decisionOf(alternative), pool.isVertex[alternative]);
  return moved;
}

/** Rounds examples, and keeps the vertices. */
class Rounder<Case> {
  private readonly found = new Map<Example<Case>, Pool<Case>>();
  /** Examples that are vertices as they stand. */
  private readonly exact = new Set<Example<Case>>();

  constructor(
    private readonly task: Task<Case>,
    private readonly measures: Measures,
    private readonly clock: Clock,
  ) {}

  get pools(): Pool<Case>[] {
    return [...this.found.values()];
  }

  estimate(start: Noise, count: number): Noise {
    const isExact = this.exact.size > 0 && this.exact.size === this.found.size;
    return isExact ? Noise.uniform(this.measures.sizes, 0, 0) : estimateNoise(this.pools, start, count);
  }

  async round(examples: readonly Example<Case>[], noise: Noise): Promise<void> {
    const { forward } = this.task;
    const open = examples.filter((example) => !this.exact.has(example));
    const rounded = forward.near
      ? await forward.near(
          open.map((example) => noise.recordOf(example)),
          this.clock,
        )
      : open.map(({ record }) => ({ decision: record, isVertex: true }));
    for (const [k, example] of open.entries()) if (rounded[k]) this.keep(example, rounded[k], noise);
  }

  private keep(example: Example<Case>, { decision, isVertex }: Rounded, noise: Noise): void {
    const known = this.found.get(example);
    if (known) known.add(decision, isVertex);
    else {
      const pool = new Pool(this.measures, example, decision, noise);
      pool.add(decision, isVertex);
      this.found.set(example, pool);
    }
    const gaps = combined(example.record, decision, -1).values;
    if (isVertex && !gaps.some((gap) => Math.abs(gap) > least)) this.exact.add(example);
  }
}

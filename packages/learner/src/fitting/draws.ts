// Other weights that the rows leave open, for a fit that was made earlier.
import { type Clock, seededRandom } from "@quantile-io/core/internal";
import { alone } from "../clusters/mixture.js";
import type { Loss } from "../losses/loss.js";
import type { Noise } from "../noise/noise.js";
import { Pools } from "../pools/pools.js";
import type { Task } from "../task.js";
import { tuning } from "../tuning.js";
import { allowed } from "../weights/limits.js";
import { chainOf } from "./centre.js";
import { type Setting, Workspace } from "./workspace.js";

/** Rounds that build the pools again, and first draws that show the pools what they lack out there. */
const WARM_UP = { rounds: 2, draws: 3 };

export interface Drawing extends Pick<Setting, "counts" | "seed"> {
  readonly loss: Loss;
  readonly weights: Float64Array;
  /** Estimated again where it is not known. */
  readonly noise?: Noise | undefined;
  readonly clock: Clock;
}

/** Fewer than `count` where the clock stops it. */
export async function drawWeights<Case>(task: Task<Case>, count: number, drawing: Drawing): Promise<Float64Array[]> {
  const { loss, weights, noise, seed, counts, clock } = drawing;
  const pools = await Pools.open(task, seededRandom(seed, 16), clock, noise);
  if (!pools) return [];
  const workspace = new Workspace(pools, { counts, seed });
  const mixture = alone(weights);
  for (let round = 0; round < WARM_UP.rounds; round++) {
    await workspace.check(loss, mixture, clock);
    await workspace.probe(loss, mixture, clock);
  }
  return drawAround(workspace, count, drawing);
}

/** The same, on pools that have met the weights already. */
export async function drawAround<Case>(
  workspace: Workspace<Case>,
  count: number,
  { loss, weights, clock }: Pick<Drawing, "loss" | "weights" | "clock">,
): Promise<Float64Array[]> {
  const mixture = alone(weights);
  const draw = async (wanted: number, work: number): Promise<Float64Array[]> => {
    const sample = workspace.sample();
    const chain = loss.hasChances ? undefined : chainOf(workspace, mixture, 0, work);
    const sweeps = Math.max(2, ((await chain?.burnIn(work, clock)) ?? 0) / wanted);
    const draws: Float64Array[] = [];
    while (draws.length < wanted && !clock.stopped) {
      const drawn = chain ? await chain.draw(sweeps, clock) : loss.redrawn(sample, weights, workspace.random, clock);
      draws.push(allowed(workspace.limits, drawn));
      await clock.breathe();
    }
    return draws;
  };
  const { chainWork } = tuning.quantile;
  for (const trial of await draw(workspace.pools.task.forward.isDear ? 1 : WARM_UP.draws, chainWork))
    await workspace.check(loss, alone(trial), clock);
  return draw(count, WARM_UP.draws * chainWork);
}

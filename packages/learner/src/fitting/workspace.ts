import { type Clock, type Random, seededRandom } from "@quantile-io/core/internal";
import { Account, type Mixture } from "../clusters/mixture.js";
import { countsOf, type Sample } from "../descent/sample.js";
import type { Loss } from "../losses/loss.js";
import { quantileLoss } from "../losses/quantile.js";
import type { Pool } from "../pools/pool.js";
import type { Check, Pools, WeightsOf } from "../pools/pools.js";
import { type Matcher, type Table, tableOf } from "../pools/table.js";
import type { WeightLimits } from "../task.js";
import { tuning } from "../tuning.js";
import { allowed } from "../weights/limits.js";
import { perturbed, showsUnseen, type WeightSpace, weightSpace } from "../weights/space.js";

/** Gives weights for rows that count so much, without the pools. */
export type Starter = (counts: Float64Array, clock: Clock) => Promise<Float64Array | undefined>;

export interface Setting {
  /** How much each row counts, by its position among all the rows. */
  readonly counts: Float64Array;
  readonly seed: number;
  /** Where a count of rows begins. Default: an estimate from the pools. */
  readonly start?: Mixture | undefined;
  /** Finds that start again from a fold's rows alone. */
  readonly startFor?: Starter | undefined;
  /** In place of the noise, says how well each alternative explains its row. */
  readonly matcher?: Matcher | undefined;
  /** Told the share of the rows that the best weights so far explain. */
  readonly onRound?: ((explained: number) => void) | undefined;
}

/** A pool, with its group and its row in the table. */
interface Place<Case> {
  readonly pool: Pool<Case>;
  readonly group: number;
  readonly row: number;
}

/** One candidate's own pools and random numbers, and the pools as a sample for the losses. */
export class Workspace<Case = unknown> {
  readonly random: Random;
  limits: WeightLimits;
  private readonly places = new Map<number, Place<Case>>();
  private table: Table | undefined;
  private whitened: { readonly space: WeightSpace; readonly alternatives: number; readonly rays: number } | undefined;

  constructor(
    readonly pools: Pools<Case>,
    readonly setting: Setting,
  ) {
    this.random = seededRandom(setting.seed, 14);
    this.limits = pools.task.limits;
    for (const [group, members] of pools.groups.entries())
      for (const pool of members) this.places.set(pool.example.row, { pool, group, row: this.places.size });
  }

  /** Takes a position among all the rows. `undefined` for one that has no pool. */
  placeOf(row: number): Place<Case> | undefined {
    return this.places.get(row);
  }

  /** A workspace that starts as this one is now, and leaves it as it is. */
  copy(changes: Partial<Setting> = {}): Workspace<Case> {
    const copy = new Workspace(this.pools.copy(), { ...this.setting, ...changes });
    copy.limits = this.limits;
    if (copy.pools === this.pools && !changes.matcher) {
      this.sample();
      [copy.table, copy.whitened] = [this.table, this.whitened];
    }
    return copy;
  }

  /** The pools as they stand, with the rows' own counts or with a fold's. */
  sample(counts = this.setting.counts): Sample {
    const { pools } = this;
    if (!this.table) {
      this.table = tableOf(pools.groups, this.setting.matcher);
      this.whiten(this.table);
    }
    const byRow = Float64Array.from(pools.all, ({ example }) => counts[example.row]!);
    return { table: this.table, space: this.whitened!.space, counts: countsOf(this.table, byRow) };
  }

  account(loss: Loss, mixture: Mixture, counts?: Float64Array): Account {
    return new Account(loss, this.sample(counts), mixture);
  }

  /** The share of the rows that an optimum of some cluster explains. */
  explained(mixture: Mixture): number {
    return this.account(quantileLoss, mixture).explained;
  }

  /** Runs a step that may add to the pools or change their noise. */
  async changing<T>(step: (pools: Pools<Case>) => T | Promise<T>): Promise<T> {
    const result = await step(this.pools);
    if (!this.pools.isFinal) this.table = undefined;
    return result;
  }

  /** Some rows' nearest vertices only follow their noise, which hides it. The optima of weights that explain most rows do not. */
  async settleNoise(mixture: Mixture): Promise<void> {
    if (this.explained(mixture) <= tuning.rounds.ample) return;
    const weightsOf = this.weightsOf(quantileLoss, mixture);
    await this.changing((pools) => pools.updateNoise(pools.noise, tuning.noise.steps / 2, weightsOf));
  }

  /** Solves each row with its likeliest cluster's weights. */
  async check(loss: Loss, mixture: Mixture, clock: Clock, most?: number): Promise<Check> {
    const weightsOf = this.weightsOf(loss, mixture);
    const check = await this.changing((pools) => pools.check(weightsOf, clock, most));
    if (check.isUnbounded) await this.allowForRays();
    return check;
  }

  /** Solves each row with those weights, perturbed. Where they are many, neighbouring rows share a perturbation. */
  probe(loss: Loss, mixture: Mixture, clock: Clock, most?: number): Promise<void> {
    const { random, limits, pools } = this;
    const space = this.whitened?.space ?? this.sample().space;
    const weightsOf = this.weightsOf(loss, mixture);
    const { size, localSearch } = pools.task.forward;
    const uses = Math.max(
      localSearch ? tuning.pools.sharing : 1,
      Math.ceil((pools.all.length * size) / tuning.pools.costEntries),
    );
    const last = new Map<Float64Array, { drawn: Float64Array; left: number }>();
    const draw = (pool: Pool<Case>): Float64Array => {
      const weights = weightsOf(pool);
      if (!last.get(weights)?.left) {
        const share = tuning.rounds.leastPerturbation ** random();
        last.set(weights, { drawn: allowed(limits, perturbed(space, weights, share, random)), left: uses });
      }
      last.get(weights)!.left--;
      return last.get(weights)!.drawn;
    };
    return this.changing(() => pools.probe(draw, clock, most));
  }

  /** Gives the weights of each pool's likeliest cluster. */
  weightsOf(loss: Loss, mixture: Mixture): WeightsOf<Case> {
    const assignment = mixture.weights.length > 1 ? this.account(loss, mixture).assignment : undefined;
    return (pool) => mixture.weights[assignment?.[this.placeOf(pool.example.row)!.group] ?? 0]!;
  }

  /** A loss only pushes away from rays. Together with the user's limits, they may leave no room but an equality. */
  private async allowForRays(): Promise<void> {
    const { task, rays } = this.pools;
    if (!this.limits.isLimited || rays.length === 0) return;
    this.limits = (await task.limitsAgainst?.(rays)) ?? this.limits;
    this.table = this.whitened = undefined;
  }

  private whiten(table: Table): void {
    const { whitened, limits } = this;
    const { rays } = this.pools;
    const alternatives = table.matches.length;
    const isFresh =
      whitened && rays.length === whitened.rays && alternatives <= tuning.weights.staleAfter * whitened.alternatives;
    if (isFresh && !showsUnseen(table, whitened.space)) return;
    this.whitened = { space: weightSpace(table, limits, rays), alternatives, rays: rays.length };
  }
}

// Several curved costs for one table. It parts the rows by how they miss one cost, and then in turn fits a cost to each
// part and gives each row to the cost that makes it likeliest.
import { type Clock, median, type Random, sumOf } from "@quantile-io/core/internal";
import type { Candidate, Fold } from "@quantile-io/learner/internal";
import { type Learned, learn } from "@quantile-io/smooth/internal";
import type { Contestants } from "./estimator.js";
import { kMeans, leastAt } from "./k-means.js";

export interface Component {
  readonly learned: Learned;
  readonly share: number;
}

export interface Mixture {
  /** Largest first. */
  readonly components: readonly Component[];
  /** Each row's component, or −1 where it took no part. */
  readonly assignment: Int32Array;
  /** The negative log-likelihood of the rows that took part. */
  readonly loss: number;
}

export interface MixtureForecast {
  /** That of the component which suits the record best. */
  readonly decision: Float64Array;
  readonly loss: number;
}

const MOST_ROUNDS = 5;
const FEWEST_ROWS = 3;
/** In a variable's size. A larger miss counts as this, when the rows are first parted. */
const WIDEST_MISS = 3;
/** A component only gathers outliers where its noise is above this size, and so many times another's. */
const DIFFUSE = { noise: 0.3, times: 3 };

export class MixtureEstimator implements Candidate<MixtureForecast> {
  readonly name: string;

  /** The rows of one of `groups` stay together. With `dropsDiffuse`, a component that only gathers outliers is dropped. */
  constructor(
    private readonly contestants: Contestants,
    readonly count: number,
    private readonly setting: {
      readonly groups: readonly number[][];
      readonly random: Random;
      readonly dropsDiffuse: boolean;
    },
  ) {
    this.name = `${count} clusters`;
  }

  async forecast({ counts, heldOut }: Fold, clock: Clock): Promise<MixtureForecast[]> {
    const mixture = await this.fit(counts, clock);
    return (mixture ? heldOut : []).map((k) => {
      const each = mixture!.components.map(({ learned, share }) => {
        const { decision, loss } = this.judge(learned, k);
        return { decision, loss: loss - Math.log(share) };
      });
      const { decision, loss: least } = each[leastAt(each.map(({ loss }) => loss))]!;
      return { decision, loss: least - Math.log(each.reduce((sum, { loss }) => sum + Math.exp(least - loss), 0)) };
    });
  }

  /** `undefined` where there was no time for even one cost. */
  async fit(counts: Float64Array, clock: Clock): Promise<Mixture | undefined> {
    const { contestants, count, setting } = this;
    const groups = setting.groups
      .map((group) => group.filter((k) => counts[k]! > 0))
      .filter(({ length }) => length > 0);
    const pooled = await learn(contestants.table, counts, { shape: "curved" }, clock.share(1 / count));
    if (!pooled) return undefined;
    let best = this.assigned([{ learned: pooled, share: 1 }], groups, counts);
    if (count === 1) return best;

    const misses = groups.map((group) => this.meanMiss(pooled, group));
    // Outliers may need a part of their own, which is then the most scattered.
    for (const spare of [0, 1]) {
      const { parts, scatters } = kMeans(misses, count + spare, setting.random);
      const kept = [...scatters.keys()].sort((a, b) => scatters[a]! - scatters[b]!).slice(0, count);
      const start = new Int32Array(counts.length).fill(-1);
      for (const [g, group] of groups.entries()) for (const k of group) start[k] = kept.indexOf(parts[g]!);
      const found = await this.refined(start, groups, counts, clock.share(1 / (2 - spare)));
      const isFuller = found && !setting.dropsDiffuse && found.components.length > best.components.length;
      if (found && (isFuller || found.loss < best.loss)) best = found;
    }
    return best;
  }

  private async refined(
    start: Int32Array,
    groups: readonly number[][],
    counts: Float64Array,
    clock: Clock,
  ): Promise<Mixture | undefined> {
    let mixture: Mixture | undefined;
    for (let round = 0, assignment = start; round < MOST_ROUNDS && !clock.stopped; round++) {
      const components: Component[] = [];
      for (let c = 0; c < this.count; c++) {
        const own = counts.map((count, k) => (assignment[k] === c ? count : 0));
        if (own.filter(Boolean).length < FEWEST_ROWS) continue;
        const plan = { shape: "curved", start: mixture?.components[c]?.learned.estimate } as const;
        const learned = await learn(this.contestants.table, own, plan, clock);
        if (!learned) return mixture;
        components.push({ learned, share: sumOf(own) / sumOf(counts) });
      }
      const kept = this.setting.dropsDiffuse ? withoutDiffuse(components) : components;
      if (kept.length === 0) return mixture;
      mixture = this.assigned(
        kept.sort((a, b) => b.share - a.share),
        groups,
        counts,
      );
      if (mixture.assignment.every((c, k) => c === assignment[k])) break;
      assignment = mixture.assignment;
    }
    return mixture;
  }

  private assigned(components: readonly Component[], groups: readonly number[][], counts: Float64Array): Mixture {
    const assignment = new Int32Array(counts.length).fill(-1);
    const total = components.reduce((sum, { share }) => sum + share, 0);
    let loss = 0;
    for (const group of groups) {
      const losses = components.map(({ learned, share }) =>
        group.reduce((sum, k) => sum + counts[k]! * this.judge(learned, k).loss, -Math.log(share / total)),
      );
      for (const k of group) assignment[k] = leastAt(losses);
      loss += Math.min(...losses);
    }
    return {
      components: components.map(({ learned, share }) => ({ learned, share: share / total })),
      assignment,
      loss,
    };
  }

  private judge({ estimate, descent }: Learned, k: number): MixtureForecast {
    const decision = this.contestants.decide(estimate, k);
    return { decision, loss: descent.lossOf(this.contestants.table.rows[k]!.values, decision) };
  }

  private meanMiss({ estimate }: Learned, group: readonly number[]): Float64Array {
    const { sizes, table, decide } = this.contestants;
    const mean = new Float64Array(sizes.length);
    for (const k of group) {
      for (const [j, value] of decide(estimate, k).entries()) {
        const miss = (table.rows[k]!.values[j]! - value) / sizes[j]! || 0;
        mean[j]! += Math.min(Math.max(miss, -WIDEST_MISS), WIDEST_MISS) / group.length;
      }
    }
    return mean;
  }
}

function withoutDiffuse(components: Component[]): Component[] {
  const noises = components.map(({ learned }) => median(learned.descent.noise.scales));
  const least = Math.min(...noises);
  return components.filter((_, c) => noises[c]! <= Math.max(DIFFUSE.noise, DIFFUSE.times * least));
}

// One more cluster for a mixture. It starts from the groups that the mixture fits worst. These may be two clusters, between
// which an estimate finds nobody's cost, so most starts take the best of some small samples of them, as RANSAC does.
import { type Clock, lowest, type Random, shuffle } from "@quantile-io/core/internal";
import type { Sample } from "../descent/sample.js";
import type { Loss } from "../losses/loss.js";
import { tuning } from "../tuning.js";
import { Account, type Mixture, refit, sorted } from "./mixture.js";

/** Under this multiple of the ridge, the first two clusters part along the widest difference in taste. */
const WARMER = 3;

export interface Growth {
  readonly loss: Loss;
  readonly sample: Sample;
  readonly random: Random;
  readonly clock: Clock;
}

/** The best of some starts. The first takes all the groups that the mixture fits worst, and the others samples of them. */
export async function grown(growth: Growth, mixture: Mixture, starts: number): Promise<Mixture> {
  const worst = worstGroups(growth, mixture);
  const results: Mixture[] = [];
  for (let start = 0; start < starts && !(start > 0 && growth.clock.stopped); start++)
    results.push(await fromSamples(growth, mixture, worst, start === 0 ? [1] : tuning.clusters.samplePowers));
  return sorted(likeliest(growth, results));
}

async function fromSamples(
  growth: Growth,
  mixture: Mixture,
  worst: number[],
  powers: readonly number[],
): Promise<Mixture> {
  const { loss, sample, random, clock } = growth;
  const count = mixture.weights.length + 1;
  const shares = [1 / count, ...mixture.shares.map((share) => (share * (count - 1)) / count)];
  const larger: Mixture[] = [];
  for (const power of powers) {
    const groups = new Float64Array(sample.counts.groups.length);
    for (const g of shuffle(worst, random).slice(0, Math.ceil(worst.length ** power))) groups[g] = 1;
    const added = await loss.estimate({ ...sample, counts: { ...sample.counts, groups } }, { clock });
    larger.push({ weights: [added, ...mixture.weights], shares });
    if (clock.stopped) break;
  }
  const best = likeliest(growth, larger);
  const parted = await refit(count === 2 ? loss.forClusters(sample.space, WARMER) : loss, sample, best, clock);
  return count === 2 || loss.isCount ? refit(loss, sample, parted, clock) : parted;
}

const likeliest = ({ loss, sample }: Growth, mixtures: readonly Mixture[]): Mixture =>
  lowest(mixtures, (mixture) => new Account(loss, sample, mixture).total, 1)[0]!;

/** Where rows either fit or do not, those that do not. Otherwise the worse half. */
function worstGroups({ loss, sample }: Growth, mixture: Mixture): number[] {
  const { groupStarts } = sample.table;
  const { groups } = sample.counts;
  const logs = new Account(loss, sample, mixture).logs();
  const mean = (g: number): number => logs[g]! / (groupStarts[g + 1]! - groupStarts[g]!);
  const ranked = [...groups.keys()].filter((g) => groups[g]! > 0).sort((a, b) => mean(a) - mean(b));
  const middle = (mean(ranked[0]!) + mean(ranked.at(-1)!)) / 2;
  return loss.isCount ? ranked.filter((g) => mean(g) <= middle) : ranked.slice(0, Math.ceil(ranked.length / 2));
}

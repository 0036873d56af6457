// Several costs for one table. A group's likelihood is the sum over the clusters of share × likelihood, and each cluster
// in turn is fitted with the others held still. One cost is the mixture of one cluster.

import type { Clock } from "@quantile-io/core/internal";
import { sumOf } from "@quantile-io/core/internal";
import { groupLogs, logSum } from "../descent/objectives.js";
import { rowCounts, type Sample } from "../descent/sample.js";
import type { Loss } from "../losses/loss.js";
import { tuning } from "../tuning.js";

export interface Mixture {
  readonly weights: readonly Float64Array[];
  readonly shares: readonly number[];
}

/** Each cluster's share starts from this many groups, so that none falls to 0. */
const PRIOR_GROUPS = 0.5;

export const alone = (weights: Float64Array): Mixture => ({ weights: [weights], shares: [1] });

/** How a mixture accounts for the groups. */
export class Account {
  /** By cluster, then by row. */
  readonly likelihoods: Float64Array[];
  shares: readonly number[];
  private readonly known = new WeakMap<Float64Array, { floor: number; logs: Float64Array }>();

  constructor(
    private readonly loss: Loss,
    private readonly sample: Sample,
    { weights, shares }: Mixture,
  ) {
    this.likelihoods = weights.map((one) => loss.likelihoods(sample.table, one));
    this.shares = shares;
  }

  /** Each group's log-likelihood. */
  logs(floor = this.loss.floor): Float64Array {
    return summed(this.joint(floor));
  }

  /** The negative log-likelihood of all the groups that count. */
  get total(): number {
    return this.logs().reduce((sum, log, g) => sum - this.sample.counts.groups[g]! * log, 0);
  }

  /** The share of the rows that some cluster explains. */
  get explained(): number {
    const counts = rowCounts(this.sample);
    let [explained, all] = [0, 0];
    for (let k = 0; k < counts.length; k++) {
      all += counts[k]!;
      if (this.likelihoods.some((own) => own[k]! > tuning.outlierLikelihood)) explained += counts[k]!;
    }
    return explained / all;
  }

  /** Each group's likeliest cluster, by its rows that count. With none, that is the largest. */
  get assignment(): Int32Array {
    const joint = this.joint(this.loss.floor);
    return Int32Array.from(joint[0]!, (_, g) =>
      joint.reduce((best, logs, c) => (logs[g]! > joint[best]![g]! ? c : best), 0),
    );
  }

  /** For each cluster, the share of the groups that are likeliest under it and no outliers to it. */
  get memberships(): number[] {
    const { assignment, loss } = this;
    const { table, counts } = this.sample;
    const total = sumOf(counts.groups);
    return this.likelihoods.map((rows, c) => {
      const isMember = (g: number): boolean =>
        loss.hasChances ||
        rows.subarray(table.groupStarts[g], table.groupStarts[g + 1]).some((row) => row > tuning.outlierLikelihood);
      return counts.groups.reduce((sum, count, g) => sum + (assignment[g] === c && isMember(g) ? count : 0), 0) / total;
    });
  }

  /** For one cluster's loss: what the others give each group, beside that cluster's share. */
  othersOf(cluster: number): ((floor: number) => Float64Array) | undefined {
    if (this.shares.length === 1) return undefined;
    const own = Math.log(this.shares[cluster]!);
    return (floor) => summed(this.joint(floor, cluster)).map((log) => log - own);
  }

  /** The sample as one cluster's estimate sees it. */
  sampleFor(cluster: number): Sample {
    const { sample, loss, shares } = this;
    if (shares.length === 1) return sample;
    const parts = this.responsibilities()[cluster]!;
    const groups = sample.counts.groups.map((count, g) => loss.countFor(count, parts[g]!, shares[cluster]!));
    return { ...sample, counts: { ...sample.counts, groups } };
  }

  /** The EM step for the shares. */
  updateShares(): void {
    const sums = this.responsibilities().map((parts) => parts.reduce((sum, part) => sum + part, PRIOR_GROUPS));
    const total = sumOf(sums);
    this.shares = sums.map((sum) => sum / total);
  }

  /** By cluster, the chance that each group belongs to it, given its rows that count. */
  posteriors(): Float64Array[] {
    const joint = this.joint(this.loss.floor);
    const whole = summed(joint);
    return joint.map((logs) => logs.map((log, g) => Math.exp(log - whole[g]!)));
  }

  /** By cluster, how much of each group falls to it. */
  private responsibilities(): Float64Array[] {
    return this.posteriors().map((chances) => chances.map((chance, g) => this.sample.counts.groups[g]! * chance));
  }

  /** The log of share × likelihood, by cluster and then by group. */
  private joint(floor: number, without?: number): Float64Array[] {
    return this.likelihoods.flatMap((rows, c) => {
      if (c === without) return [];
      const share = Math.log(this.shares[c]!);
      return [this.logsOf(rows, floor).map((log) => log + share)];
    });
  }

  /** A sweep changes one cluster at a time, so the others' logs are kept. */
  private logsOf(rows: Float64Array, floor: number): Float64Array {
    const { table, counts } = this.sample;
    if (this.known.get(rows)?.floor !== floor)
      this.known.set(rows, { floor, logs: groupLogs(table, counts, rows, floor) });
    return this.known.get(rows)!.logs;
  }
}

const summed = (joint: readonly Float64Array[]): Float64Array =>
  joint.reduce((sum, logs) => sum.map((value, g) => logSum(value, logs[g]!)));

export interface RefitOptions {
  /** Whether each cluster starts from zero, which can leave a poor local minimum. */
  readonly afresh?: boolean;
  /** Default: the loss's own, or 1 for one cluster. */
  readonly sweeps?: number;
  readonly resume?: number;
  readonly isPilot?: boolean | undefined;
}

/** Fits each cluster again. */
export async function refit(
  loss: Loss,
  sample: Sample,
  start: Mixture,
  clock: Clock,
  { afresh = false, sweeps = loss.sweeps, resume, isPilot }: RefitOptions = {},
): Promise<Mixture> {
  if (clock.stopped) return start;
  const weights = [...start.weights];
  if (weights.length === 1)
    return alone(await loss.estimate(sample, { clock, start: afresh ? undefined : weights[0], resume, isPilot }));
  const account = new Account(loss, sample, start);
  for (let sweep = 0; sweep < sweeps && !clock.stopped; sweep++) {
    const before = account.total;
    for (let c = 0; c < weights.length; c++) {
      const from = afresh && sweep === 0 ? undefined : weights[c];
      const found = await loss.estimate(account.sampleFor(c), {
        clock,
        start: from,
        others: account.othersOf(c),
        resume,
      });
      const [kept, most] = [account.likelihoods[c]!, loss.isCount ? account.total + tuning.rounds.gain : Infinity];
      account.likelihoods[c] = loss.likelihoods(sample.table, found);
      if (loss.isCount && account.total > most) account.likelihoods[c] = kept;
      else weights[c] = found;
      account.updateShares();
    }
    if (Math.abs(account.total - before) <= tuning.clusters.settled) break;
  }
  return { weights, shares: account.shares };
}

/** Largest first. */
export function sorted({ weights, shares }: Mixture, sizes = shares): Mixture {
  const order = [...shares.keys()].sort((a, b) => sizes[b]! - sizes[a]!);
  return { weights: order.map((c) => weights[c]!), shares: order.map((c) => shares[c]!) };
}

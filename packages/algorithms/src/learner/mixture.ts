// Several costs for one table. A group's likelihood is the sum over the clusters of share × likelihood, and each cluster
// in turn is fitted with the others held still. One cost is the mixture of one cluster.
import type { Clock } from "@quantile-io/core/internal";
import { estimate, rowLikelihoods, type Task } from "./estimators.js";
import { groupLogs, logSum } from "./losses.js";
import { tuning } from "./tuning.js";

export interface Mixture {
  readonly weights: readonly Float64Array[];
  readonly shares: readonly number[];
}

/** A group this unlikely under a cluster, beside the whole mixture, is plainly another's, and is not worth its time. */
const CLAIMED = 0.2;

export const alone = (weights: Float64Array): Mixture => ({ weights: [weights], shares: [1] });

/** How a mixture accounts for the groups. */
export class Account {
  /** By cluster, then by row. */
  readonly likelihoods: Float64Array[];
  shares: readonly number[];

  constructor(
    private readonly task: Task,
    { weights, shares }: Mixture,
  ) {
    this.likelihoods = weights.map((one) => rowLikelihoods(task, one));
    this.shares = shares;
  }

  /** Each group's log-likelihood. */
  logs(floor = this.task.floor): Float64Array {
    return this.summed(this.joint(floor));
  }

  get loss(): number {
    return this.logs().reduce((sum, log, g) => sum - this.task.counts[g]! * log, 0);
  }

  /** The share of the rows that some cluster explains. */
  get explained(): number {
    const rows = this.likelihoods[0]!;
    return (
      rows.filter((_, k) => this.likelihoods.some((own) => own[k]! > tuning.outlierLikelihood)).length / rows.length
    );
  }

  /** Each group's likeliest cluster. */
  get assignment(): Int32Array {
    const joint = this.joint(this.task.floor);
    return Int32Array.from(joint[0]!, (_, g) =>
      joint.reduce((best, logs, c) => (logs[g]! > joint[best]![g]! ? c : best), 0),
    );
  }

  /** For each cluster, the share of the groups that are likeliest under it and, unless tastes vary, explained by it. */
  get followings(): number[] {
    const { assignment, task } = this;
    const { groupStarts } = task.table;
    return this.likelihoods.map((rows, c) => {
      const explains = (g: number): boolean =>
        task.loss === "logit" ||
        rows.subarray(groupStarts[g], groupStarts[g + 1]).some((row) => row > tuning.outlierLikelihood);
      return assignment.filter((cluster, g) => cluster === c && explains(g)).length / assignment.length;
    });
  }

  /** For one cluster's loss: what the others give each group, beside that cluster's share. */
  othersOf(cluster: number): ((floor: number) => Float64Array) | undefined {
    if (this.shares.length === 1) return undefined;
    return (floor) =>
      this.summed(this.joint(floor).toSpliced(cluster, 1)).map((log) => log - Math.log(this.shares[cluster]!));
  }

  /** How much each group counts in one cluster's estimate. */
  countsFor(cluster: number): Float64Array {
    const { loss, counts } = this.task;
    if (loss === "logit" || this.shares.length === 1) return counts;
    const parts = this.responsibilities()[cluster]!;
    // The margin loss is no likelihood, so its clusters part the groups by their responsibilities.
    if (loss === "margin") return parts;
    return counts.map((count, g) => (parts[g]! < CLAIMED * this.shares[cluster]! ? 0 : count));
  }

  /** By cluster, how much of each group falls to it. */
  private responsibilities(): Float64Array[] {
    const joint = this.joint(this.task.floor);
    const whole = this.summed(joint);
    return joint.map((logs) => logs.map((log, g) => this.task.counts[g]! * Math.exp(log - whole[g]!)));
  }

  /** The EM step for the shares. */
  updateShares(): void {
    const sums = this.responsibilities().map((parts) => parts.reduce((sum, part) => sum + part, 0.5));
    const total = sums.reduce((sum, part) => sum + part);
    this.shares = sums.map((sum) => sum / total);
  }

  private joint(floor: number): Float64Array[] {
    return this.likelihoods.map((rows, c) =>
      groupLogs(this.task.table, rows, floor).map((log) => log + Math.log(this.shares[c]!)),
    );
  }

  private summed(joint: readonly Float64Array[]): Float64Array {
    return joint.reduce((sum, logs) => sum.map((value, g) => logSum(value, logs[g]!)));
  }
}

/** Fits each cluster again. With `afresh`, each also tries a start from zero, which can leave a poor local minimum. */
export async function refit(
  task: Task,
  start: Mixture,
  clock: Clock,
  { afresh = false, sweeps = 1, sharpness = 0.4 } = {},
): Promise<Mixture> {
  const weights = [...start.weights];
  const account = new Account(task, start);
  for (
    let sweep = 0, before = Infinity;
    sweep < sweeps && !clock.stopped && Math.abs(account.loss - before) > 0.1;
    sweep++
  ) {
    before = account.loss;
    for (let c = 0; c < weights.length; c++) {
      const own = { ...task, counts: account.countsFor(c) };
      const found = await estimate(own, {
        clock,
        start: afresh && sweep === 0 ? undefined : weights[c],
        others: account.othersOf(c),
        sharpness,
      });
      const [kept, loss] = [account.likelihoods[c]!, account.loss];
      account.likelihoods[c] = rowLikelihoods(task, found);
      if (weights.length > 1 && task.loss === "quantile" && account.loss > loss + 0.5) account.likelihoods[c] = kept;
      else weights[c] = found;
      if (weights.length > 1) account.updateShares();
    }
  }
  return { weights, shares: account.shares };
}

/** Largest first. */
export function sorted({ weights, shares }: Mixture, sizes = shares): Mixture {
  const order = [...shares.keys()].sort((a, b) => sizes[b]! - sizes[a]!);
  return { weights: order.map((c) => weights[c]!), shares: order.map((c) => shares[c]!) };
}

import type { Clock } from "@quantile-io/core/internal";
import { Account, type Mixture } from "../clusters/mixture.js";
import { fitFold } from "../fitting/fold.js";
import type { Workspace } from "../fitting/workspace.js";
import type { Decision } from "../forward.js";
import type { Loss } from "../losses/loss.js";
import type { Pool } from "../pools/pool.js";
import { tuning } from "../tuning.js";
import type { Fold } from "../validation/folds.js";

/** What a fold's weights make of a row. */
export interface Prediction<Case> {
  readonly pool: Pool<Case>;
  /** `null` where the cost has no optimum there. */
  readonly decision: Decision | null;
  /** The log of the chance that the fit gives the record, where the pool holds every alternative. */
  readonly logChance?: number;
}

/** Weights that were fitted to all rows, with the pools that they grew, on which they can be fitted again for any fold. */
export class Fitted<Case = unknown> {
  private readonly byFold = new Map<Float64Array, Mixture>();

  /** Only the first `reported` clusters are. Any other takes the rows that would mislead them. */
  constructor(
    readonly workspace: Workspace<Case>,
    readonly loss: Loss,
    readonly mixture: Mixture,
    readonly reported = mixture.weights.length,
  ) {}

  /** Takes a fold's mixture that was found on the way. */
  remember(counts: Float64Array, mixture: Mixture): void {
    this.byFold.set(counts, mixture);
  }

  /** `undefined` where the clock stopped the fold's fit. */
  async on(counts: Float64Array, clock: Clock): Promise<Mixture | undefined> {
    const { workspace, loss, mixture, byFold } = this;
    if (byFold.has(counts)) return byFold.get(counts);
    const found = await fitFold(workspace, loss, mixture, counts, clock);
    if (clock.stopped) return undefined;
    byFold.set(counts, found);
    return found;
  }

  /** What `predict` would answer for the first rows that a fold holds out. A row's cluster never depends on its record. */
  async predict({ counts, heldOut }: Fold, most: number, clock: Clock): Promise<Prediction<Case>[]> {
    const { workspace, loss, reported } = this;
    const mixture = await this.on(counts, clock);
    if (!mixture) return [];
    const sample = workspace.sample(counts);
    const shown = { weights: mixture.weights.slice(0, reported), shares: mixture.shares.slice(0, reported) };
    const { assignment } = new Account(loss, sample, shown);
    const { forward, costs } = workspace.pools.task;
    const places = heldOut.slice(0, most).map((row) => workspace.placeOf(row)!);
    const weightsAt = (group: number): Float64Array => shown.weights[assignment[group]!]!;
    if (forward.listsAll) {
      const logChances = this.logChances(counts, mixture);
      return places.map(({ pool, group, row }) => ({
        pool,
        decision: pool.decisionOf(pool.cheapest(weightsAt(group))),
        logChance: logChances[row]!,
      }));
    }
    const questions = places.map(({ pool, group }) => {
      const { at, terms } = pool.example;
      return { at, cost: costs.of(terms, weightsAt(group)), known: pool.decisionOf(pool.cheapest(weightsAt(group))) };
    });
    const answers = await forward.solve(questions, clock);
    const stopped = answers.findIndex(({ status }) => status === "stopped");
    return answers
      .slice(0, stopped < 0 ? undefined : stopped)
      .map((answer, k) => ({ pool: places[k]!.pool, decision: answer.status === "optimal" ? answer.decision : null }));
  }

  /**
   * For each of the table's rows, the log of its chance given its group's rows that count. Without chances of its own, a
   * loss takes a row to be either an optimum or an outlier, which takes any alternative alike.
   */
  logChances(counts: Float64Array, mixture: Mixture): Float64Array {
    const sample = this.workspace.sample(counts);
    const { groupStarts, rowStarts } = sample.table;
    const account = new Account(this.loss, sample, mixture);
    const outliers = Math.max(tuning.clusters.heldOutFloor, 1 - account.explained);
    const posteriors = account.posteriors();
    const logs = new Float64Array(rowStarts.length - 1);
    for (let g = 0; g + 1 < groupStarts.length; g++) {
      for (let k = groupStarts[g]!; k < groupStarts[g + 1]!; k++) {
        const likelihood = account.likelihoods.reduce((sum, own, c) => sum + posteriors[c]![g]! * own[k]!, 0);
        const options = rowStarts[k + 1]! - rowStarts[k]!;
        const { floor, hasChances } = this.loss;
        logs[k] = Math.log(
          hasChances
            ? (floor + likelihood) / (1 + floor * options)
            : (1 - outliers) * likelihood +
                (this.workspace.pools.task.forward.listsAll ? outliers / options : tuning.clusters.heldOutFloor),
        );
      }
    }
    return logs;
  }
}

import type { LearnedCost, LearnerRecord } from "@quantile-io/core";
import { Fitted, type Prediction } from "./candidates/fitted.js";
import { alone, type Mixture } from "./clusters/mixture.js";
import type { Workspace } from "./fitting/workspace.js";
import type { Decision } from "./forward.js";
import type { Loss } from "./losses/loss.js";
import type { Noise } from "./noise/noise.js";
import { confoundedOf } from "./uncertainty/cone.js";
import type { ChosenRecency } from "./validation/choose-recency.js";
import type { Scored } from "./validation/compare.js";
import type { Fold } from "./validation/folds.js";
import type { HeldOut } from "./verdict/held-out.js";

interface Findings<Case> {
  readonly folds: readonly Fold[];
  readonly scored: readonly Scored<Prediction<Case>>[];
  readonly reason: string | undefined;
  readonly recency: Omit<ChosenRecency<unknown>, "scored">;
  readonly hasClusters: boolean;
}

/** What the learner found. */
export class Learned<Case = unknown> {
  readonly workspace: Workspace<Case>;
  readonly loss: Loss;
  /** The clusters to report, largest first. */
  readonly mixture: Mixture;
  /** Each group's cluster among those. */
  private readonly assignment: Int32Array;

  constructor(
    private readonly fitted: Fitted<Case>,
    readonly findings: Findings<Case>,
  ) {
    const { workspace, loss, mixture, reported } = fitted;
    this.workspace = workspace;
    this.loss = loss;
    this.mixture = reported === 1 ? alone(mixture.weights[0]!) : mixture;
    this.assignment = workspace.account(loss, this.mixture).assignment;
  }

  get noise(): Noise {
    return this.workspace.pools.noise;
  }

  get record(): Omit<LearnerRecord, "constantNoise" | "proportionalNoise"> {
    const { reason } = this.findings;
    return { ...this.loss.record, ...(reason && { reason }) };
  }

  /** What the verdict reads. */
  get heldOut(): HeldOut<Decision> {
    const { workspace, mixture, loss } = this.fitted;
    const { folds, scored, hasClusters } = this.findings;
    const forecasts = scored.map(({ row, fold, forecast: { decision, logChance } }) => ({
      row,
      fold,
      decision,
      logChance: loss.hasChances ? logChance : undefined,
    }));
    const isAside = loss.isCount && !hasClusters;
    return {
      folds,
      forecasts,
      secondCluster: isAside ? workspace.explained(mixture) - workspace.explained(this.mixture) : 0,
    };
  }

  /** Other weights for the same rows, which no held-out row has judged. */
  replacedBy(workspace: Workspace<Case>, mixture: Mixture): Learned<Case> {
    return new Learned(new Fitted(workspace, this.loss, mixture), { ...this.findings, scored: [] });
  }

  /** A row's likeliest cluster. `undefined` where the learner left it out, or it counts for nothing. */
  clusterOf(row: number): number | undefined {
    const place = this.workspace.placeOf(row);
    return place && this.workspace.setting.counts[row]! > 0 ? this.assignment[place.group] : undefined;
  }

  /** What the rows leave open about one cluster's weights, which the fit reports times `factor`. */
  uncertainty(cluster: number, factor: number): LearnedCost {
    const { workspace, loss, mixture } = this.fitted;
    const { map } = workspace.pools.task.costs;
    const sample = workspace.sample();
    const confounded = map.isPlain ? [] : confoundedOf(sample.space, map.names);
    const { people } = this.findings.recency.design;
    const isMember = (row: number): boolean => this.clusterOf(row) === cluster;
    const evidence = {
      sample,
      weights: mixture.weights[cluster]!,
      pools: workspace.pools.all.filter(({ example }) => isMember(example.row)),
      members: workspace.sample(workspace.setting.counts.map((count, row) => (isMember(row) ? count : 0))),
      people: people && Int32Array.from(workspace.pools.all, ({ example }) => people[example.row]!),
      others: workspace.account(loss, mixture).othersOf(cluster),
    };
    const reporting = { names: map.names, attributes: map.starts.constants, factor };
    // Weights that the caller's own matcher judged may be tied, and then only their faces say what is open.
    const open = workspace.setting.matcher ? {} : loss.uncertainty(evidence, reporting);
    return { ...(confounded.length > 0 && { confounded }), ...open };
  }
}

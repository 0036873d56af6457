// The order of the learner's steps for each loss, and each step's share of the time.

import type { Loss } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import type { Executor } from "@quantile-io/solver";
import { type Clustering, withBestCount, withSecondCamp } from "./clusters.js";
import { type Criterion, estimate, QUANTILE } from "./estimators.js";
import type { Ending, Learner } from "./learner.js";
import { Account, alone, type Mixture, refit } from "./mixture.js";
import type { Sharing } from "./time-shares.js";
import { tuning } from "./tuning.js";
import { foldsOf, predictUnseen, refitted, tuneLogit, type Unseen } from "./validation.js";
import { dimensionOf } from "./weight-space.js";

export interface Plan {
  readonly loss: Loss | "auto";
  readonly clusters: number | "auto" | undefined;
  readonly theta: number;
  readonly seed: number;
  readonly executor: Executor | undefined;
  readonly within: Sharing;
}

export interface Learned {
  readonly criterion: Criterion;
  /** Why `auto` chose the loss. */
  readonly reason?: string | undefined;
  /** A step for one cost may leave a second camp's after it. */
  readonly mixture: Mixture;
  readonly unseen: readonly Unseen[];
  /** The share of the rows that only that second camp's cost explains. */
  readonly secondCamp?: number;
}

/** The margin loss fixes the weights' length by itself, so its ridge only picks among equals. */
const MARGIN: Criterion = { loss: "margin", ridge: 1e-3, floor: QUANTILE.floor };
/** Before a ridge is chosen. */
const MILD_LOGIT: Criterion = { loss: "logit", ridge: 0.1, floor: tuning.logitFloors[0] };

export class Steps {
  constructor(
    readonly learner: Learner,
    readonly plan: Plan,
  ) {}

  async quantile(ending?: Ending): Promise<Learned> {
    return this.challenged(await this.sharpened(0.7, ending));
  }

  async margin(): Promise<Learned> {
    const mixture = await this.fitted(MARGIN, 0.7);
    return { criterion: MARGIN, mixture, unseen: await this.validated(MARGIN, mixture, 1) };
  }

  async logit(): Promise<Learned> {
    // The ridge is chosen on pools that have met a first estimate.
    await this.fitted(MILD_LOGIT, 0.3, { rounds: 3 });
    return this.finalLogit(await this.tunedLogit(0.5));
  }

  async sharpened(share: number, ending?: Ending): Promise<Mixture> {
    const start = await this.plan.within(0.6, (clock) => this.learner.startFromGaps(clock));
    return this.fitted(QUANTILE, share, ending, start);
  }

  /** Looks for a second camp beside a cost of the quantile loss, and then predicts held-out rows. */
  async challenged(first: Mixture): Promise<Learned> {
    const mixture = await this.plan.within(0.5, (clock) => withSecondCamp(this.clustering(QUANTILE, clock), first));
    const secondCamp = this.explained(mixture) - this.explained(alone(mixture.weights[0]!));
    return { criterion: QUANTILE, mixture, secondCamp, unseen: await this.validated(QUANTILE, mixture, 1) };
  }

  /** Its mixture is one fold's, and `heldOut` is the mean log-likelihood of the groups that the folds held out. */
  tunedLogit(share: number): Promise<Learned & { heldOut: number }> {
    return this.plan.within(share, async (clock) => {
      const task = this.learner.task(MILD_LOGIT);
      const { criterion, mixtures, logs } = await tuneLogit(task, clock.share(0.8));
      const mixture = mixtures[0] ?? alone(await estimate(task, { clock }));
      const unseen = await predictUnseen(this.learner, foldsOf(task), mixtures, clock);
      return { criterion, mixture, unseen, heldOut: logs.reduce((sum, log) => sum + log, 0) / logs.length };
    });
  }

  finalLogit({ criterion, mixture, unseen }: Learned): Promise<Learned> {
    const { learner } = this;
    return this.plan.within(1, async (clock) => {
      const start = await refit(learner.task(criterion), mixture, clock);
      return { criterion, unseen, mixture: await learner.refine(criterion, start, clock) };
    });
  }

  /**
   * The larger of two camps under the logit loss, if it has a quorum. It is for a user who has said that many rows
   * follow other costs, so two camps stand unless they make held-out rows clearly less likely than one.
   */
  async majority(tuned: Learned): Promise<Learned | undefined> {
    const { within, theta } = this.plan;
    const criterion = this.forClusters(MILD_LOGIT);
    const average = await within(0.3, () => this.finalLogit(tuned));
    const found = await within(0.7, (clock) =>
      withBestCount(this.clustering(criterion, clock), average.mixture, { most: 2, standardErrors: -tuning.clear }),
    );
    if (found.mixture.weights.length === 1 || found.mixture.shares[0]! < theta) return undefined;
    const mixture = await within(0.7, (clock) => this.learner.refine(criterion, found.mixture, clock));
    return { criterion, mixture, unseen: await this.validated(criterion, mixture, 1, 1, found.folds) };
  }

  /** Centres the first `count` clusters of a fit by the quantile loss. */
  async centred(learned: Learned, count: number): Promise<Learned> {
    if (learned.criterion.loss !== "quantile") return learned;
    const mixture = await this.plan.within(1, (clock) => this.learner.centre(learned.mixture, count, clock));
    return { ...learned, mixture };
  }

  /** Predictions for held-out rows, by the first `count` clusters. `known` has each fold's mixture. */
  validated(
    criterion: Criterion,
    mixture: Mixture,
    share: number,
    count = 1,
    known?: readonly Mixture[],
  ): Promise<Unseen[]> {
    return this.plan.within(share, async (clock) => {
      const folds = foldsOf(this.learner.task(criterion), known && Infinity);
      const mixtures = known ?? (await refitted(folds, mixture, clock.share(0.8)));
      const leading = mixtures.map(({ weights, shares }) => ({
        weights: weights.slice(0, count),
        shares: shares.slice(0, count),
      }));
      return predictUnseen(this.learner, folds, leading, clock);
    });
  }

  /** The ridge that suits one logit model says little about several, each of which has fewer rows and sharper tastes. */
  forClusters(criterion: Criterion): Criterion {
    if (criterion.loss !== "logit") return criterion;
    return { ...criterion, ridge: dimensionOf(this.learner.task(criterion).space) / (2 * tuning.logitSpread ** 2) };
  }

  explained(mixture: Mixture): number {
    return new Account(this.learner.task(QUANTILE), mixture).explained;
  }

  clustering(criterion: Criterion, clock: Clock): Clustering {
    return { learner: this.learner, criterion, seed: this.plan.seed, executor: this.plan.executor, clock };
  }

  private fitted(criterion: Criterion, share: number, ending?: Ending, start?: Mixture): Promise<Mixture> {
    const { learner } = this;
    return this.plan.within(share, async (clock) => {
      const first = start ?? alone(await estimate(learner.task(criterion), { clock }));
      return learner.refine(criterion, first, clock, ending);
    });
  }
}

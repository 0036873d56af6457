// Which loss and how many clusters, where the user leaves them open, and the order of the learner's steps for each.
import type { Loss } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
import type { Executor } from "@quantile-io/solver";
import type { Clock } from "@quantile-io/solver/internal";
import { type Clustering, withBestCount, withClusters, withRival } from "./clusters.js";
import { type Criterion, estimate, QUANTILE } from "./estimators.js";
import type { Learner } from "./learner.js";
import { Account, alone, type Mixture, refit, sorted } from "./mixture.js";
import { tuning } from "./tuning.js";
import { foldsOf, hitsOf, isClearGain, predictUnseen, refitted, tuneLogit, type Unseen } from "./validation.js";

/** Runs a step with a share of the time that is left. A step may share out its own time in turn. */
export type Sharing = <T>(share: number, step: (clock: Clock) => Promise<T>) => Promise<T>;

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
  readonly mixture: Mixture;
  readonly unseen: readonly Unseen[];
}

/** The margin loss fixes the weights' length by itself, so its ridge only picks among equals. */
const MARGIN: Criterion = { loss: "margin", ridge: 1e-3, floor: QUANTILE.floor };
/** Before a ridge is chosen, and for clusters: each has fewer rows and sharper tastes than the whole. */
const MILD_LOGIT: Criterion = { loss: "logit", ridge: 0.1, floor: tuning.logitFloors[0] };
/** Where the quantile loss predicts this share of held-out rows, no other can do clearly better. */
const SETTLED = 0.7;
const KEEPS_APART = "keeps rows that follow different costs apart";

export async function learn(learner: Learner, plan: Plan): Promise<Learned> {
  const steps = new Steps(learner, plan);
  const { clusters = 1, within } = plan;
  if (clusters !== 1) return steps.clusters(clusters);
  const single = await within(0.85, () => steps[plan.loss]());
  const { mixture } = single.criterion.loss === "quantile" ? await steps.centred(single, 1, 1) : single;
  return { ...single, mixture: alone(mixture.weights[0]!) };
}

/** One method for each loss. A quantile fit's mixture may hold a rival after its own cost. */
class Steps {
  constructor(
    private readonly learner: Learner,
    private readonly plan: Plan,
  ) {}

  async quantile(): Promise<Learned> {
    return this.challenged(await this.sharpened(0.7));
  }

  private async sharpened(share: number): Promise<Mixture> {
    const start = await this.plan.within(0.6, (clock) => this.learner.startFromGaps(clock));
    return this.fitted(QUANTILE, share, { start });
  }

  private async challenged(first: Mixture): Promise<Learned> {
    const mixture = await this.plan.within(0.5, (clock) => withRival(this.clustering(QUANTILE, clock), first));
    return { criterion: QUANTILE, mixture, unseen: await this.validated(QUANTILE, mixture, 1) };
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

  async auto(): Promise<Learned> {
    const { learner, plan } = this;
    const { varies } = learner.input.dataset.map;
    const sharp = await plan.within(0.7, () => this.quantile());
    const hits = hitsOf(sharp.unseen);
    const task = learner.task(QUANTILE);
    const { explained } = new Account(task, alone(sharp.mixture.weights[0]!));
    const keep = (why: string): Learned => ({ ...sharp, reason: `The quantile loss ${why}.` });
    if (hits.length === 0 || (shareOf(hits) >= SETTLED && explained >= plan.theta)) {
      return keep(`explains ${percent(explained)} of the rows with one cost`);
    }
    // Between two camps with fixed costs, the logit loss would find a cost that is nobody's.
    const hasCamps = sharp.mixture.weights.length > 1 && new Account(task, sharp.mixture).explained >= plan.theta;
    if (!varies && (hasCamps || plan.clusters !== undefined)) return keep(KEEPS_APART);

    const tuned = await this.tunedLogit(0.5);
    const others = hitsOf(tuned.unseen);
    const differences = hits.slice(0, others.length).map((hit, at) => hit - others[at]!);
    const shares = `predicts ${percent(shareOf(hits))} of held-out rows, and the logit loss ${percent(shareOf(others))}`;
    if (others.length === 0) return keep("was kept, since there was no time to try the logit loss");
    if (isClearGain(differences)) return keep(shares);
    const isWorse = isClearGain(differences.map((difference) => -difference));
    if (!isWorse && explained >= plan.theta) return keep(`explains a quorum, and ${shares}`);
    const why = isWorse
      ? `the quantile loss ${shares}`
      : `no one cost explains a quorum: the best found explains ${percent(explained)}`;
    const reason = `The logit loss allows for tastes that vary, since ${why}.`;
    return { ...(await this.finalLogit(tuned)), reason };
  }

  async clusters(count: number | "auto"): Promise<Learned> {
    const { learner } = this;
    const { within, loss } = this.plan;
    // Where the loss is known to be the quantile one, a single cost need not be judged unless it is the answer.
    const isSharp = loss === "quantile" || (loss === "auto" && !learner.input.dataset.map.varies);
    const single = isSharp ? undefined : await within(0.4, () => this[loss]());
    const start = single?.mixture ?? (await this.sharpened(0.35));
    const plain = single?.criterion ?? QUANTILE;
    const criterion = plain.loss === "logit" ? { ...plain, ridge: MILD_LOGIT.ridge } : plain;
    const reason = isSharp && loss === "auto" ? `The quantile loss ${KEEPS_APART}.` : single?.reason;
    const found = await within(0.85, async (clock) => {
      const context = this.clustering(criterion, clock);
      if (count === "auto") return withBestCount(context, alone(start.weights[0]!));
      return { mixture: await withClusters(context, start, count), folds: undefined };
    });
    const { length } = found.mixture.weights;
    let learned: Learned;
    if (length === 1) {
      const one = single ?? (await within(0.7, () => this.challenged(found.mixture)));
      learned = { ...one, reason, mixture: alone(one.mixture.weights[0]!) };
    } else {
      const mixture = await within(0.6, (clock) => learner.refine(criterion, found.mixture, clock));
      const unseen = await this.validated(criterion, mixture, 0.6, length, found.folds);
      learned = { criterion, reason, mixture: sorted(mixture), unseen };
    }
    return criterion.loss === "quantile" ? this.centred(learned, length, 1) : learned;
  }

  /** Centres the first `count` clusters. */
  async centred(learned: Learned, count: number, share: number): Promise<Learned> {
    const mixture = await this.plan.within(share, (clock) => this.learner.centre(learned.mixture, count, clock));
    return { ...learned, mixture };
  }

  private fitted(
    criterion: Criterion,
    share: number,
    { start, rounds }: { start?: Mixture | undefined; rounds?: number } = {},
  ): Promise<Mixture> {
    const { learner } = this;
    return this.plan.within(share, async (clock) => {
      const first = start ?? alone(await estimate(learner.task(criterion), { clock }));
      return learner.refine(criterion, first, clock, rounds);
    });
  }

  /** Predictions for held-out rows, by the first `count` clusters. */
  private validated(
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

  /** Its mixture is one fold's. */
  private tunedLogit(share: number): Promise<Learned> {
    return this.plan.within(share, async (clock) => {
      const task = this.learner.task(MILD_LOGIT);
      const { criterion, mixtures } = await tuneLogit(task, clock.share(0.8));
      const mixture = mixtures[0] ?? alone(await estimate(task, { clock }));
      return { criterion, mixture, unseen: await predictUnseen(this.learner, foldsOf(task), mixtures, clock) };
    });
  }

  private finalLogit(tuned: Learned): Promise<Learned> {
    const { learner } = this;
    return this.plan.within(1, async (clock) => {
      const start = await refit(learner.task(tuned.criterion), tuned.mixture, clock);
      return { ...tuned, mixture: await learner.refine(tuned.criterion, start, clock) };
    });
  }

  private clustering(criterion: Criterion, clock: Clock): Clustering {
    return { learner: this.learner, criterion, seed: this.plan.seed, executor: this.plan.executor, clock };
  }
}

const shareOf = (hits: readonly number[]): number => hits.reduce((sum, hit) => sum + hit, 0) / hits.length;

// Which loss and how many clusters, where the user leaves them open.
import { percent } from "@quantile-io/core/internal";
import { withBestCount, withClusters } from "./clusters.js";
import { QUANTILE } from "./estimators.js";
import type { Learner } from "./learner.js";
import { alone, sorted } from "./mixture.js";
import { type Learned, type Plan, Steps } from "./steps.js";
import { foldsOf, hitsOf, isClearGain, sharpLogLikelihood } from "./validation.js";

/** Where the quantile loss predicts this share of held-out rows, no other can predict clearly more. */
const SETTLED = 0.7;
/** A theta below this says that many rows follow some other cost, which would pull an average taste towards it. */
const MOSTLY_ALIKE = 0.7;
/** Fewer misses than this share of the rows are too few to show a pattern. */
const FEW_MISSES = 0.03;

const reasons = {
  settled: "The quantile loss was kept, since one cost predicts most held-out rows to within the noise.",
  untried: "The quantile loss was kept, since there was no time to try the logit loss.",
  fewRows: "The quantile loss was kept, since the rows are too few to compare losses.",
  scattered: "No cost explains the rows, so this one only comes near to them on average.",
  camps: "The quantile loss was kept, since the logit loss would average over rows that follow different costs.",
  majority: "The logit loss allows for tastes that vary, and sets a smaller camp of rows aside.",
  varying: (why: string): string => `The logit loss allows for tastes that vary, since ${why}.`,
};

export async function learn(learner: Learner, plan: Plan): Promise<Learned> {
  const steps = new Steps(learner, plan);
  const { clusters = 1 } = plan;
  if (clusters !== 1) return learnClusters(steps, clusters);
  const single = await plan.within(0.85, () => learnOne(steps));
  const mixture =
    plan.loss === "auto" &&
    (await plan.within(1, (clock) => learner.forScatteredRows(single.mixture.weights[0]!, clock)));
  if (mixture) return { criterion: QUANTILE, mixture, unseen: [], reason: reasons.scattered };
  return firstAlone(await steps.centred(single, 1));
}

const learnOne = (steps: Steps): Promise<Learned> =>
  steps.plan.loss === "auto" ? byBestLoss(steps) : steps[steps.plan.loss]();

const firstAlone = (learned: Learned): Learned => ({ ...learned, mixture: alone(learned.mixture.weights[0]!) });

async function byBestLoss(steps: Steps): Promise<Learned> {
  const { learner, plan } = steps;
  const { varies } = learner.input.dataset.map;
  // Where costs vary, tastes often do too, and then more rounds of the quantile loss only fit the noise.
  const sharp = await plan.within(0.7, () => steps.quantile(varies ? { quorum: plan.theta } : {}));
  const hits = hitsOf(sharp.unseen);
  const explained = steps.explained(firstAlone(sharp).mixture);
  // With many slopes for the rows, weights can explain a quorum of those that they saw and few others.
  const hasQuorum = explained >= plan.theta && !(varies && shareOf(hits) < plan.theta / 2);
  const isMixed = plan.theta < MOSTLY_ALIKE;
  // Exact choices that miss may be outliers, or the near misses of tastes that vary.
  const mayBeTastes = varies && learner.noise.isExact && !isMixed && explained < 1 - FEW_MISSES;
  const keep = (reason: string): Learned => ({ ...sharp, reason });
  if (foldsOf(learner.task(QUANTILE)).length === 0) return keep(reasons.fewRows);
  if (hits.length === 0 && (hasQuorum || !varies)) return keep(reasons.untried);
  if (hasQuorum && shareOf(hits) >= SETTLED && !mayBeTastes) return keep(reasons.settled);
  const hasCamps = sharp.mixture.weights.length > 1 && steps.explained(sharp.mixture) >= plan.theta;
  if (!varies && (hasCamps || plan.clusters !== undefined)) return keep(reasons.camps);

  const tuned = await steps.tunedLogit(isMixed ? 0.2 : 0.5);
  const mayHaveCamp = isMixed && plan.clusters === undefined && (varies || !hasQuorum);
  const majority = mayHaveCamp && (await plan.within(0.8, () => steps.majority(tuned)));
  const others = hitsOf((majority || tuned).unseen);
  if (others.length === 0) return keep(reasons.untried);
  const differences = hits.slice(0, others.length).map((hit, at) => hit - others[at]!);
  const shares = `quantile loss predicts ${percent(shareOf(hits))} of held-out rows, and the logit loss ${percent(shareOf(others))}`;
  if (isClearGain(differences)) return keep(`The ${shares}.`);

  const logit = async (why: string): Promise<Learned> =>
    majority
      ? { ...majority, reason: reasons.majority }
      : { ...(await steps.finalLogit(tuned)), reason: reasons.varying(why) };
  if (isClearGain(differences.map((difference) => -difference))) return logit(`the ${shares}`);
  if (!hasQuorum) return logit("no one cost explains a quorum");
  const isLikelier = tuned.heldOut > sharpLogLikelihood(learner.task(QUANTILE), sharp.mixture.weights[0]!);
  if (mayBeTastes && isLikelier) return logit("the rows that one cost misses are near misses");
  return keep(`One cost explains a quorum. The ${shares}.`);
}

async function learnClusters(steps: Steps, count: number | "auto"): Promise<Learned> {
  const { learner } = steps;
  const { within, loss } = steps.plan;
  // Where the loss is known to be the quantile one, a single cost need not be judged unless it is the answer.
  const isSharp = loss === "quantile" || (loss === "auto" && !learner.input.dataset.map.varies);
  const single = isSharp ? undefined : await within(0.4, () => learnOne(steps));
  const start = single?.mixture ?? (await steps.sharpened(0.35));
  const criterion = steps.forClusters(single?.criterion ?? QUANTILE);
  const reason = isSharp && loss === "auto" ? reasons.camps : single?.reason;
  const found = await within(0.85, async (clock) => {
    const context = steps.clustering(criterion, clock);
    if (count === "auto") return withBestCount(context, alone(start.weights[0]!));
    return { mixture: await withClusters(context, start, count), folds: undefined };
  });
  const { length } = found.mixture.weights;
  if (length === 1) {
    const one = single ?? (await within(0.7, () => steps.challenged(found.mixture)));
    return steps.centred({ ...firstAlone(one), reason, secondCamp: 0 }, 1);
  }
  const mixture = await within(0.6, (clock) => learner.refine(criterion, found.mixture, clock));
  const unseen = await steps.validated(criterion, mixture, 0.6, length, found.folds);
  return steps.centred({ criterion, reason, mixture: sorted(mixture), unseen }, length);
}

const shareOf = (hits: readonly number[]): number => hits.reduce((sum, hit) => sum + hit, 0) / hits.length;

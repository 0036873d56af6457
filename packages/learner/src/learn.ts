// The learner (docs/learner.md):
//   1. Round each row to a vertex, estimate the noise, and pool the alternatives around each.
//   2. Choose, on held-out rows, how much old rows count, then the loss, then the number of clusters.
//   3. Move to the mean of the posterior around the chosen weights.
import type { Loss as LossName } from "@quantile-io/core";
import { type Clock, seededRandom } from "@quantile-io/core/internal";
import { withBestCount, withClusters } from "./candidates/clusters.js";
import { Estimator } from "./candidates/estimator.js";
import { Fitted, type Prediction } from "./candidates/fitted.js";
import { type Choosing, type Chosen, chooseLoss, scoredOn, withLoss } from "./candidates/losses.js";
import { fromStart, PILOT } from "./candidates/one-cost.js";
import { Scorer } from "./candidates/score.js";
import { sorted } from "./clusters/mixture.js";
import { centred } from "./fitting/centre.js";
import { refine } from "./fitting/rounds.js";
import { type Setting, type Starter, Workspace } from "./fitting/workspace.js";
import { Learned } from "./learned.js";
import { lossOf } from "./losses/by-name.js";
import { logitLoss } from "./losses/logit.js";
import type { Loss } from "./losses/loss.js";
import { marginLoss } from "./losses/margin.js";
import { quantileLoss } from "./losses/quantile.js";
import { Pools } from "./pools/pools.js";
import { probeArbitrarily } from "./starts/arbitrary.js";
import { startFrom } from "./starts/given.js";
import type { Task } from "./task.js";
import { tuning } from "./tuning.js";
import { type ChosenRecency, chooseRecency } from "./validation/choose-recency.js";
import type { Candidate } from "./validation/compare.js";
import type { Design, Fold } from "./validation/folds.js";

/** An estimator for the choice of a half-life or a point of change, with its score and its weights for any counts. */
export interface Pilot<Forecast> {
  readonly estimator: Candidate<Forecast>;
  errorOf(row: number, forecast: Forecast): number;
  weightsFor(counts: Float64Array): Promise<Float64Array | undefined>;
  readonly clock: Clock;
}

export interface Plan extends Pick<Setting, "seed" | "onRound"> {
  readonly design: Design;
  readonly clock: Clock;
  /** The share of the rows that one cost should explain. */
  readonly theta: number;
  /** Default: the simplest that predicts about as well as any. */
  readonly loss?: LossName | "auto" | undefined;
  /**
   * The least floor of the logit loss. Pools that hold few of a row's alternatives make an outlier look likely, so
   * held-out rows cannot show the need for one. Default: none.
   */
  readonly floor?: number | undefined;
  /** Whether a first estimate by the margin loss will do, should the rows turn out to lie at no vertex. */
  readonly mayBeRough?: boolean | undefined;
  /** Why a given loss was, for the fit to record. */
  readonly reason?: string | undefined;
  readonly clusters?: number | "auto" | undefined;
  /** Default "auto". It needs a design with times. */
  readonly halfLife?: number | "auto" | "none" | undefined;
  /** Gives weights to start from, for rows whose pools would say little. */
  readonly start?: Starter | undefined;
  /** In place of `chooseRecency`, for a caller that records the choice itself. */
  followTime?<Forecast>(pilot: Pilot<Forecast>): Promise<ChosenRecency<Forecast>>;
  /** Gives the clock for all that follows the first pools, for a caller that sets time aside by what their solves took. */
  clockAfterPools?(): Clock;
}

const ROUGH = "The loss is margin, since the rows lie far from any vertex, where no linear cost can explain them.";

/** `undefined` where no row got a feasible decision in time. */
export async function learn<Case>(task: Task<Case>, plan: Plan): Promise<Learned<Case> | undefined> {
  const { seed, theta, floor, onRound, clusters = 1 } = plan;
  const { pools, isRough } = await firstPools(task, plan);
  if (!pools) return undefined;
  const bare = new Workspace(pools, { counts: plan.design.counts, seed, onRound });
  await probeArbitrarily(bare, plan.clock.share(tuning.time.start));
  const weights = await plan.start?.(plan.design.counts, plan.clock.share(tuning.time.start));
  const opened = weights
    ? bare.copy({ start: await startFrom(bare, weights, plan.clock), startFor: plan.start })
    : bare;
  const clock = plan.clockAfterPools?.() ?? plan.clock;

  const given = isRough ? marginLoss : givenLoss(task, plan);
  const recency = await recencyOf(opened, given, plan, clock.share(tuning.time.pilot));
  const base = recency.counts === plan.design.counts ? opened : opened.copy({ counts: recency.counts });
  const folds = recency.folds.map((fold) => pooled(base, fold)).filter(({ heldOut }) => heldOut.length > 0);
  const { blocks, counts } = recency.design;
  const choosing = {
    folds,
    theta,
    floor,
    blocks,
    counts,
    isRough,
    hasClusters: plan.clusters !== undefined,
    clock: clock.share(tuning.time.choosing),
  };
  const forOne = clusters === 1 ? choosing : { ...choosing, clock: clock.share(tuning.time.start) };
  const one = await (given ? withLoss(base, given, forOne) : chooseLoss(base, forOne));
  const {
    fitted,
    scored,
    reason = isRough ? ROUGH : plan.reason,
  } = clusters === 1 ? one : await clustered(one, clusters, choosing);

  const { workspace, loss, mixture, reported } = fitted;
  const centre = loss.isCount ? await centred(workspace, mixture, reported, clock) : mixture;
  return new Learned(new Fitted(workspace, loss, centre, reported), {
    folds,
    scored,
    reason,
    recency,
    hasClusters: clusters !== 1,
  });
}

/** For a rough fit, those of a few rows. */
async function firstPools<Case>(
  task: Task<Case>,
  { seed, clock, mayBeRough }: Plan,
): Promise<{ pools: Pools<Case> | undefined; isRough: boolean }> {
  const open = (groups: Task<Case>["groups"]): Promise<Pools<Case> | undefined> =>
    Pools.open({ ...task, groups }, seededRandom(seed, 13), clock.share(tuning.time.start));
  const first = mayBeRough ? task.groups.slice(0, tuning.roughRows) : task.groups;
  const pools = await open(first);
  const isRough = mayBeRough === true && pools !== undefined && new Scorer(pools).liesInside;
  return { pools: isRough || first.length === task.groups.length ? pools : await open(task.groups), isRough };
}

/** `undefined` where held-out rows are to choose. */
function givenLoss<Case>({ costs }: Task<Case>, { loss = "auto", floor, clusters = 1 }: Plan): Loss | undefined {
  if (loss !== "auto") return lossOf({ loss, floor });
  // A fixed cost has no tastes that vary, so its clusters are those of the quantile loss.
  return clusters !== 1 && !costs.map.varies ? quantileLoss : undefined;
}

/** The fold without the rows that the learner left out. */
function pooled<Case>(workspace: Workspace<Case>, fold: Fold): Fold {
  return { ...fold, heldOut: fold.heldOut.filter((row) => workspace.placeOf(row)) };
}

function recencyOf<Case>(
  opened: Workspace<Case>,
  given: Loss | undefined,
  plan: Plan,
  clock: Clock,
): Promise<ChosenRecency<Prediction<Case>>> {
  const { costs } = opened.pools.task;
  const loss = given ?? (costs.map.varies ? logitLoss(undefined, plan.floor) : quantileLoss);
  const fit = async (own: Clock): Promise<Fitted<Case>> => {
    const workspace = opened.copy();
    return new Fitted(workspace, loss, await fromStart(workspace, loss, own.share(tuning.time.pilot), PILOT));
  };
  const first = new Estimator("a first fit", fit, Infinity);
  const scorer = new Scorer(opened.pools);
  const pilot: Pilot<Prediction<Case> | undefined> = {
    estimator: {
      name: first.name,
      async forecast(fold, own) {
        const made = await first.forecast(pooled(opened, fold), own);
        const byRow = new Map(made.map((prediction) => [prediction.pool.example.row, prediction]));
        return own.stopped ? [] : fold.heldOut.map((row) => byRow.get(row));
      },
    },
    errorOf: (_, prediction) => (prediction ? scorer.miss(prediction) : 1),
    weightsFor: async (counts) => (await (await first.fit(clock))!.on(counts, clock))?.weights[0],
    clock,
  };
  const { design, halfLife, seed, followTime } = plan;
  const chosen =
    followTime?.(pilot) ?? chooseRecency(pilot.estimator, design, { ...pilot, halfLife, random: seededRandom(seed) });
  return chosen as Promise<ChosenRecency<Prediction<Case>>>;
}

async function clustered<Case>(one: Chosen<Case>, count: number | "auto", choosing: Choosing): Promise<Chosen<Case>> {
  const { clock } = choosing;
  const growing = clock.share(tuning.time.fit);
  const found = await (count === "auto"
    ? withBestCount(one.fitted, { ...choosing, clock: growing })
    : withClusters(one.fitted, count, growing));
  if (found.reported === 1) return one;
  const { workspace, loss } = found;
  const mixture = sorted(await refine(workspace, loss, found.mixture, clock.share(tuning.time.candidate)));
  return { fitted: new Fitted(workspace, loss, mixture), scored: await scoredOn(found, choosing), reason: one.reason };
}

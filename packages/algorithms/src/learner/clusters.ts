import type { Clock } from "@quantile-io/core/internal";
import type { Executor } from "@quantile-io/solver";
import { type Criterion, QUANTILE, type Task } from "./estimators.js";
import { type GrowthJob, grow } from "./growth.js";
import type { Learner } from "./learner.js";
import { Account, alone, type Mixture, refit, sorted } from "./mixture.js";
import { tuning } from "./tuning.js";
import { foldsOf, isClearGain, refitted } from "./validation.js";
import { dimensionOf } from "./weight-space.js";

/** Starts for each added cluster. */
const STARTS = 2;
/** Where most rows are left unexplained, a second camp gets more starts: as many as these entries of the table pay for. */
const CAMP_ENTRIES = 2e4;
const MOST_STARTS = 12;
/** With fewer entries in the table, a start ends sooner than a thread begins. */
const WORTH_A_THREAD = 5e4;
/** On held-out rows, the likelihood of an outlier. It is low, so that a real camp is worth more than its share costs. */
const HELD_OUT_FLOOR = 1e-3;

export interface Clustering {
  readonly learner: Learner;
  readonly criterion: Criterion;
  readonly seed: number;
  readonly executor: Executor | undefined;
  readonly clock: Clock;
}

/** The best of a few seeded starts at one more cluster. */
async function grown(
  { seed, executor, clock }: Clustering,
  task: Task,
  mixture: Mixture,
  starts = STARTS,
): Promise<Mixture> {
  const jobs = Array.from({ length: starts }, (_, start): GrowthJob => ({ task, mixture, seed, start }));
  const results: Mixture[] = [];
  const waiting = jobs.entries();
  const workers = executor && task.table.values.length > WORTH_A_THREAD ? executor.concurrency : 1;
  const elsewhere = (job: GrowthJob): Promise<Mixture> => {
    const input = { task: "growth", job, deadline: Date.now() + 1000 * clock.remaining };
    return (executor!.run({ kind: "learner", input }, { signal: clock.signal }) as Promise<Mixture>).catch(() =>
      grow(job, clock),
    );
  };
  const work = async (worker: number): Promise<void> => {
    for (const [at, job] of waiting) results[at] = await (worker === workers - 1 ? grow(job, clock) : elsewhere(job));
  };
  await Promise.all(Array.from({ length: workers }, (_, worker) => work(worker)));
  const losses = results.map((result) => new Account(task, result).loss);
  return sorted(results[losses.indexOf(Math.min(...losses))]!);
}

/** Adds one cluster, and lets the pools learn of its optima. */
async function withOneMore(context: Clustering, mixture: Mixture): Promise<Mixture> {
  const { learner, criterion, clock } = context;
  const next = await grown(context, learner.task(criterion), mixture);
  return sorted(await learner.refine(criterion, next, clock, { rounds: 2 }));
}

export async function withClusters(context: Clustering, start: Mixture, count: number): Promise<Mixture> {
  let mixture = start;
  while (mixture.weights.length < count) mixture = await withOneMore(context, mixture);
  return mixture;
}

/**
 * The log-likelihoods of what a fold holds out. Tastes that vary make a person one piece of evidence. A sharp cost
 * explains each of a person's rows or fails to, so each row is one, and a camp of a few people can be clear.
 */
function heldOutLogsOf(fold: Task, mixture: Mixture): number[] {
  const { groupStarts } = fold.table;
  return [...new Account(fold, mixture).logs(Math.min(HELD_OUT_FLOOR, fold.floor))].flatMap((log, g) => {
    const pieces = fold.loss === "quantile" ? groupStarts[g + 1]! - groupStarts[g]! : 1;
    return fold.counts[g] === 0 ? new Array<number>(pieces).fill(log / pieces) : [];
  });
}

/** Adds clusters for as long as each makes held-out groups clearly likelier. Gives each fold's mixture too. */
export async function withBestCount(
  context: Clustering,
  start: Mixture,
  { most = tuning.mostClusters, standardErrors = tuning.clear }: { most?: number; standardErrors?: number } = {},
): Promise<{ mixture: Mixture; folds: Mixture[] }> {
  const { learner, criterion, clock } = context;
  const tasksNow = (): Task[] => foldsOf(learner.task(criterion), Infinity);
  const heldOutLogs = (tasks: readonly Task[], mixtures: readonly Mixture[]): number[] =>
    tasks.flatMap((task, f) => heldOutLogsOf(task, mixtures[f]!));
  const accountOf = (mixture: Mixture): Account => new Account(learner.task(criterion), mixture);
  let mixture = start;
  let folds = await refitted(tasksNow(), mixture, clock);
  while (folds.length > 0 && mixture.weights.length < most && !clock.stopped) {
    if (criterion.loss === "quantile" && accountOf(mixture).explained > 1 - tuning.leastShare) break;
    const next = await withOneMore(context, mixture);
    if (Math.min(...accountOf(next).followings) < tuning.leastShare) break;
    const tasks = tasksNow();
    const larger = await refitted(tasks, next, clock);
    if (clock.stopped) break;
    const before = heldOutLogs(tasks, folds);
    const gains = heldOutLogs(tasks, larger).map((log, at) => log - before[at]!);
    if (!isClearGain(gains, standardErrors)) break;
    [mixture, folds] = [next, larger];
  }
  return { mixture, folds };
}

/**
 * Outliers often follow a cost of their own, and the sharpened loss may then settle on theirs, or on a cost between
 * the two. So it fits a second cluster to the rows that are left. If that explains most of them it stays, as a second camp
 * that takes its rows off the first; and if it is better by itself, it takes the first one's place.
 */
export async function withSecondCamp(context: Clustering, single: Mixture): Promise<Mixture> {
  const { learner, clock } = context;
  const task = learner.task(QUANTILE);
  const left = 1 - new Account(task, single).explained;
  // With fewer rows than about half its free weights, a cost can explain any.
  const least = Math.max(8, dimensionOf(task.space) / 2) / task.counts.length;
  if (left < Math.max(least, tuning.leastShare) || clock.stopped) return single;
  const affordable = Math.floor(CAMP_ENTRIES / task.table.values.length);
  const pair = await grown(context, task, single, left < 0.45 ? 1 : Math.max(1, Math.min(MOST_STARTS, affordable)));
  const isCamp = (mixture: Mixture, judge: Task): boolean => 1 - new Account(judge, mixture).explained <= left / 2;
  if (isCamp(pair, task) && !learner.input.dataset.map.varies) {
    const refined = await learner.refine(QUANTILE, await refit(task, pair, clock, { afresh: true }), clock, {
      rounds: 4,
    });
    if (isCamp(refined, learner.task(QUANTILE))) return sorted(refined);
  }
  const lossOf = (mixture: Mixture): number => new Account(learner.task(QUANTILE), mixture).loss;
  const leader = alone(pair.weights[0]!);
  if (lossOf(leader) > lossOf(single) - 3) return single;
  const other = await learner.refine(QUANTILE, leader, clock);
  return lossOf(other) < lossOf(single) ? other : single;
}

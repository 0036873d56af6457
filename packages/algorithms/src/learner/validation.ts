// Cross-validation on the pools: which loss and which ridge predict rows that the weights did not see.
import type { Clock } from "@quantile-io/core/internal";
import { type Criterion, estimate, type Task } from "./estimators.js";
import type { Learner } from "./learner.js";
import { groupLogs, likelihoodsOf } from "./losses.js";
import { Account, alone, type Mixture, refit } from "./mixture.js";
import type { Pool } from "./pool.js";
import { groupCount, matchesOf, rowCount } from "./table.js";
import { tuning } from "./tuning.js";
import { dimensionOf } from "./weight-space.js";

const FOLDS = 4;
/** Folds are used until they hold out this many rows. */
const ENOUGH_ROWS = 50;
/** So many held-out rows are solved. An integer program's solve is far dearer. */
const MOST_SOLVED = { linear: 400, integer: 40 };
/** From large to small, so that each fit starts from the last. */
const RIDGES = [30, 10, 3, 1, 0.3, 0.1, 0.03, 0.01, 1e-3];

/** With so many rows for each weight, a ridge would add bias and gain nothing. */
const AMPLE_ROWS = 100;

/** A prediction for a row by weights that were fitted without it. */
export interface Unseen {
  readonly pool: Pool;
  /** In the dataset's units. Absent where the cost is unbounded. */
  readonly x: Float64Array | undefined;
}

/** For each fold, the task without it. The groups come in a random order already. */
export function foldsOf(task: Task, rows = ENOUGH_ROWS): Task[] {
  const total = rowCount(task.table);
  const count = task.counts.length < FOLDS ? 0 : Math.min(FOLDS, Math.ceil((FOLDS * rows) / total));
  return Array.from({ length: count }, (_, fold) => ({
    ...task,
    counts: task.counts.map((_, g) => Number(g % FOLDS !== fold)),
  }));
}

/**
 * The mixture fitted again for each fold, for as many as time allows. One cost starts from zero. Clusters start
 * blurred, so that they keep their places and forget the rows that are held out.
 */
export async function refitted(folds: readonly Task[], mixture: Mixture, clock: Clock): Promise<Mixture[]> {
  const mixtures: Mixture[] = [];
  for (const fold of folds) {
    const isOne = mixture.weights.length === 1;
    const sweeps = isOne || fold.loss === "quantile" ? 1 : 4;
    const found = await refit(fold, mixture, clock, { afresh: isOne, sweeps, sharpness: 0 });
    if (clock.stopped) break;
    mixtures.push(found);
  }
  return mixtures;
}

interface Trial {
  readonly criterion: Criterion;
  /** For each fold. */
  readonly mixtures: readonly Mixture[];
  /** The log-likelihood of each group that was held out. */
  readonly logs: readonly number[];
  readonly score: number;
}

/** The ridge under which held-out rows are likeliest by the logit loss, and then a higher floor if that is clearly better. */
export async function tuneLogit(whole: Task, clock: Clock): Promise<Pick<Trial, "criterion" | "mixtures" | "logs">> {
  const folds = foldsOf(whole, 4 * ENOUGH_ROWS);
  const [lowest, ...higher] = tuning.logitFloors;
  const attempt = async (ridge: number, floor: number, from: Trial | undefined): Promise<Trial> => {
    const criterion = { loss: "logit", ridge, floor } as const;
    const mixtures: Mixture[] = [];
    for (const [f, fold] of folds.entries()) {
      mixtures.push(alone(await estimate({ ...fold, ...criterion }, { clock, start: from?.mixtures[f]?.weights[0] })));
    }
    const logs = folds.flatMap(({ table, counts }, f) => {
      // A floor under each of a row's alternatives takes its share from the others.
      const sizes = table.rowStarts.subarray(1).map((end, k) => end - table.rowStarts[k]!);
      const chances = likelihoodsOf(table, mixtures[f]!.weights[0]!).map(
        (chance, k) => (floor + chance) / (1 + floor * sizes[k]!),
      );
      return [...groupLogs(table, chances, 0).filter((_, g) => counts[g] === 0)];
    });
    return { criterion, mixtures, logs, score: logs.reduce((sum, log) => sum + log, 0) };
  };
  const bestRidge = async (floor: number, ridges: readonly number[], from?: Trial): Promise<Trial> => {
    let best = await attempt(ridges[0]!, floor, from);
    for (const ridge of ridges.slice(1)) {
      const trial = clock.stopped ? undefined : await attempt(ridge, floor, best);
      if (!trial || trial.score < best.score - 0.5) break;
      // Where the rows cannot tell two ridges apart, the smaller biases the weights less.
      best = { ...trial, score: Math.max(trial.score, best.score) };
    }
    return best;
  };
  if (folds.length === 0) return { criterion: { loss: "logit", ridge: 1, floor: lowest }, mixtures: [], logs: [] };
  const needsNone = rowCount(whole.table) >= AMPLE_ROWS * dimensionOf(whole.space);
  let best = await bestRidge(lowest, needsNone ? RIDGES.slice(-1) : RIDGES);
  for (const floor of higher) {
    const trial = clock.stopped
      ? undefined
      : await bestRidge(
          floor,
          RIDGES.filter((ridge) => ridge <= best.criterion.ridge),
          best,
        );
    if (!trial || !isClearGain(trial.logs.map((log, at) => log - best.logs[at]!))) break;
    best = trial;
  }
  return best;
}

/**
 * Solves the rows that each fold held out, with that fold's mixture. Among several clusters a row takes its group's
 * likeliest, since the question is whether some cost explains it.
 */
export async function predictUnseen(
  learner: Learner,
  folds: readonly Task[],
  mixtures: readonly Mixture[],
  clock: Clock,
): Promise<Unseen[]> {
  const { dataset, backend } = learner.input;
  const held = folds
    .slice(0, mixtures.length)
    .flatMap((fold, f) => {
      const { assignment } = new Account(fold, mixtures[f]!);
      return learner.groups.flatMap((pools, g) =>
        fold.counts[g] === 0 ? pools.map((pool) => ({ pool, weights: mixtures[f]!.weights[assignment[g]!]! })) : [],
      );
    })
    .slice(0, MOST_SOLVED[dataset.isInteger ? "integer" : "linear"]);
  const answers = await backend.ask(
    held.map(({ pool: { example }, weights }) => ({
      instance: example.instance,
      cost: dataset.cost(example.terms, weights),
      wanted: "optimum",
    })),
    clock,
  );
  return answers.flatMap(({ status, x }, at) =>
    status === "stopped" ? [] : { pool: held[at]!.pool, x: status === "optimal" ? x : undefined },
  );
}

/** 1 for each prediction that explains its row about as well as any decision does, and 0 for the others. */
export function hitsOf(unseen: readonly Unseen[]): number[] {
  return unseen.map(({ pool, x }) => {
    const predicted = x && pool.add(x);
    return Number(predicted !== undefined && pool.matcher()(predicted) > tuning.outlierLikelihood);
  });
}

/** A group's mean log-likelihood, where a row is either its optimum or an outlier that takes any alternative alike. */
export function sharpLogLikelihood({ table }: Task, weights: Float64Array): number {
  const matches = matchesOf(table, weights);
  const explained = matches.reduce((sum, match) => sum + match) / matches.length;
  const chanceOf = (match: number, k: number): number =>
    explained * match + (1 - explained) / (table.rowStarts[k + 1]! - table.rowStarts[k]!);
  return matches.reduce((sum, match, k) => sum + Math.log(chanceOf(match, k)), 0) / groupCount(table);
}

/** Whether the mean of some paired differences is clearly above zero. */
export function isClearGain(differences: readonly number[], standardErrors: number = tuning.clear): boolean {
  const mean = differences.reduce((sum, difference) => sum + difference, 0) / differences.length;
  const squares = differences.reduce((sum, difference) => sum + (difference - mean) ** 2, 0);
  return mean > (standardErrors * Math.sqrt(squares)) / Math.max(1, differences.length - 1);
}

// Cross-validation on the pools: which loss and which ridge predict rows that the weights did not see.
import type { Loss } from "@quantile-io/core";
import type { Clock } from "@quantile-io/solver/internal";
import { type Criterion, estimate, floorOf, type Task } from "./estimators.js";
import type { Learner } from "./learner.js";
import { groupLogs, likelihoodsOf } from "./losses.js";
import { Account, alone, type Mixture, refit } from "./mixture.js";
import type { Pool } from "./pool.js";
import { tuning } from "./tuning.js";

const FOLDS = 4;
/** Folds are used until they hold out this many rows. */
const ENOUGH_ROWS = 50;
/** So many held-out rows are solved. An integer program's solve is far dearer. */
const MOST_SOLVED = { linear: 400, integer: 40 };
/** From large to small, so that each fit starts from the last. */
const RIDGES = [30, 10, 3, 1, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-5];

/** A prediction for a row by weights that were fitted without it. */
export interface Unseen {
  readonly pool: Pool;
  /** In the dataset's units. Absent where the cost is unbounded. */
  readonly x: Float64Array | undefined;
}

/** For each fold, the task without it. The groups come in a random order already. */
export function foldsOf(task: Task, rows = ENOUGH_ROWS): Task[] {
  const total = task.table.rowStarts.length - 1;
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
    const found = await refit(fold, mixture, clock, { afresh: mixture.weights.length === 1, sharpness: 0 });
    if (clock.stopped) break;
    mixtures.push(found);
  }
  return mixtures;
}

/** The logit loss with the ridge under which held-out rows are likeliest, and each fold's weights for it. */
export async function tuneLogit(whole: Task, clock: Clock): Promise<{ criterion: Criterion; mixtures: Mixture[] }> {
  const folds = foldsOf({ ...whole, loss: "logit" }, 4 * ENOUGH_ROWS);
  let best = { criterion: { loss: "logit" as Loss, ridge: 1 }, mixtures: [] as Mixture[], score: -Infinity };
  let weights: Float64Array[] = [];
  for (const ridge of folds.length > 0 ? RIDGES : []) {
    let score = 0;
    for (const [f, fold] of folds.entries()) {
      weights = [...weights];
      weights[f] = await estimate({ ...fold, ridge }, { clock, start: weights[f] });
      const logs = groupLogs(fold.table, likelihoodsOf(fold.table, weights[f]), floorOf(fold));
      score += logs.reduce((sum, log, g) => sum + (1 - fold.counts[g]!) * log, 0);
    }
    // Where the rows cannot tell two ridges apart, the smaller biases the weights less.
    if (score < best.score - 0.5 || (clock.stopped && best.mixtures.length > 0)) break;
    best = { criterion: { loss: "logit", ridge }, mixtures: weights.map(alone), score: Math.max(score, best.score) };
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

/** Whether the mean of some paired differences is clearly above zero. */
export function isClearGain(differences: readonly number[]): boolean {
  const mean = differences.reduce((sum, difference) => sum + difference, 0) / differences.length;
  const squares = differences.reduce((sum, difference) => sum + (difference - mean) ** 2, 0);
  return mean > (tuning.clear * Math.sqrt(squares)) / Math.max(1, differences.length - 1);
}

// A count of rows is flat between its steps, so its minimum is a region. The reported weights are the posterior's mean.
import type { Clock } from "@quantile-io/core/internal";
import type { Mixture } from "../clusters/mixture.js";
import { rowCounts } from "../descent/sample.js";
import { quantileLoss } from "../losses/quantile.js";
import { tuning } from "../tuning.js";
import { Chain } from "../uncertainty/posterior.js";
import { allowed } from "../weights/limits.js";
import { dimensionOf } from "../weights/space.js";
import type { Workspace } from "./workspace.js";

const ATTEMPTS = 3;
/** The chain's floor is the usual one times `least + factor × the share of outliers`, or less. */
const FLOOR = { least: 0.005, factor: 5 };

/** Centres the first `clusters`. The start stays where the mean's real optima fit clearly worse. */
export async function centred<Case>(
  workspace: Workspace<Case>,
  start: Mixture,
  clusters: number,
  clock: Clock,
): Promise<Mixture> {
  await workspace.settleNoise(start);
  const work = tuning.quantile.chainWork / clusters;
  for (let attempt = 1; attempt <= ATTEMPTS && !clock.stopped; attempt++) {
    const weights = [...start.weights];
    for (let c = 0; c < clusters; c++) {
      const chain = chainOf(workspace, start, c, work);
      const mean = await chain?.mean(await chain.burnIn(work, clock), clock);
      if (mean) weights[c] = allowed(workspace.limits, mean);
    }
    if (weights.every((one, c) => one === start.weights[c])) break;
    const centre = { ...start, weights };
    const { isUnbounded, isComplete, misses } = await workspace.check(quantileLoss, centre, clock);
    const loss = workspace.account(quantileLoss, centre).total - workspace.account(quantileLoss, start).total;
    const isLast = attempt === ATTEMPTS;
    // The best weights have fitted some noise: about half a unit of log-likelihood for each of their dimensions, up to
    // one for each row.
    const most =
      workspace.pools.noise.isExact && !isLast
        ? 1
        : 2 + Math.min(dimensionOf(workspace.sample().space), workspace.pools.all.length) / 2;
    if (!isUnbounded && isComplete && loss <= most && (misses <= tuning.rounds.fewMisses || isLast)) return centre;
  }
  return start;
}

/** For a fold's weights that the annealing left in a poor minimum: the mean of a short chain, where that fits its rows better. */
export async function polished<Case>(
  workspace: Workspace<Case>,
  start: Mixture,
  counts: Float64Array,
  clock: Clock,
): Promise<Mixture> {
  const work = tuning.quantile.foldWork;
  const chain = chainOf(workspace, start, 0, work, counts);
  const mean = await chain?.mean(await chain.burnIn(work, clock), clock);
  if (!mean) return start;
  const centre = { ...start, weights: start.weights.with(0, allowed(workspace.limits, mean)) };
  const totalOf = (mixture: Mixture): number => workspace.account(quantileLoss, mixture, counts).total;
  return totalOf(centre) < totalOf(start) ? centre : start;
}

/** A chain of draws for one cluster. A row that another cluster explains says less about this one. */
export function chainOf<Case>(
  workspace: Workspace<Case>,
  mixture: Mixture,
  cluster: number,
  work: number,
  foldCounts?: Float64Array,
): Chain | undefined {
  const sample = workspace.sample(foldCounts);
  const account = workspace.account(quantileLoss, mixture, foldCounts);
  const { assignment } = account;
  const others = account.othersOf(cluster)?.(0);
  // Where few rows are outliers, any one row is unlikely to be another.
  const floor = tuning.outlierLikelihood * Math.min(1, FLOOR.least + FLOOR.factor * (1 - account.explained));
  const { table, space } = sample;
  const counts = rowCounts(sample);
  const floors = counts.map(() => floor);
  for (const [g, own] of assignment.entries()) {
    const [first, end] = [table.groupStarts[g]!, table.groupStarts[g + 1]!];
    if (end - first === 1) floors[first]! += Math.exp(others?.[g] ?? -Infinity);
    else if (own !== cluster) counts.fill(0, first, end);
  }
  return Chain.from(table, space, mixture.weights[cluster]!, floors, counts, workspace.random, work);
}

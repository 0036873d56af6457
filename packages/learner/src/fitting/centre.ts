// A count of rows is flat between its steps, so its minimum is a region. The reported weights are the posterior's mean.
import { addDense, type Clock } from "@quantile-io/core/internal";
import { type Mixture, refit } from "../clusters/mixture.js";
import { rowCounts } from "../descent/sample.js";
import { quantileLoss } from "../losses/quantile.js";
import { tuning } from "../tuning.js";
import { Chain } from "../uncertainty/posterior.js";
import { allowed } from "../weights/limits.js";
import { dimensionOf } from "../weights/space.js";
import { refine } from "./rounds.js";
import type { Workspace } from "./workspace.js";

const { fewMisses, gain } = tuning.rounds;
const ATTEMPTS = 3;
/** The chain's floor is the usual one times `least + factor × the share of outliers`, or less. */
const FLOOR = { least: 0.005, factor: 5 };

/** Centres the first `clusters`. The best weights stay where the mean's real optima fit clearly worse. */
export async function centred<Case>(
  workspace: Workspace<Case>,
  start: Mixture,
  clusters: number,
  clock: Clock,
): Promise<Mixture> {
  await workspace.settleNoise(start);
  const totalOf = (mixture: Mixture): number => workspace.account(quantileLoss, mixture).total;
  const { isExact } = workspace.pools.noise;
  let best = start;
  /** The last attempt's centre, where the pools stood in well for the solver, so that its draws still count. */
  let earlier: Mixture | undefined;
  for (let attempt = 1, missed = Infinity; attempt <= ATTEMPTS && !clock.stopped; attempt++) {
    const centre = await meanAround(workspace, best, clusters, clock, earlier);
    if (!centre) break;
    const before = totalOf(best);
    const { isUnbounded, isComplete, misses } = await workspace.check(quantileLoss, centre, clock);
    const [isSound, isQuiet] = [!isUnbounded && isComplete, misses <= fewMisses];
    // Another attempt gains little where the pools lack nearly as much as they did before this one.
    const isLast = attempt === ATTEMPTS || (!isQuiet && misses > missed / 2);
    // The best weights have fitted some noise: about half a unit of log-likelihood for each of their dimensions, up to
    // one for each row.
    const most = 2 + Math.min(dimensionOf(workspace.sample().space), workspace.pools.all.length) / 2;
    const loss = totalOf(centre) - totalOf(best);
    // An exact row that the best weights have just lost shows that they were not the best.
    const wasFlattered = isExact && totalOf(best) > before + gain;
    const isSettled = isSound && isQuiet && !wasFlattered;
    if (isLast) return isSound && loss <= most ? centre : best;
    if (isSettled && loss <= (isExact ? 1 : most)) return centre;
    earlier = isSettled && loss <= most ? centre : undefined;
    missed = misses;
    if (isSound && loss < -gain) best = centre;
    if (wasFlattered) best = await improved(workspace, best, clock);
  }
  return best;
}

/** After one more round, unless that fits worse. */
async function improved<Case>(workspace: Workspace<Case>, start: Mixture, clock: Clock): Promise<Mixture> {
  const refitted = await refit(quantileLoss, workspace.sample(), start, clock);
  const next = await refine(workspace, quantileLoss, refitted, clock, { rounds: 1 });
  return workspace.account(quantileLoss, next).total < workspace.account(quantileLoss, start).total ? next : start;
}

/** With the draws of an `earlier` mean, which is as long as they were many. `undefined` where no chain can be made. */
async function meanAround<Case>(
  workspace: Workspace<Case>,
  start: Mixture,
  clusters: number,
  clock: Clock,
  earlier?: Mixture,
): Promise<Mixture | undefined> {
  const work = tuning.quantile.chainWork / clusters;
  const weights = [...start.weights];
  for (let c = 0; c < clusters; c++) {
    const chain = chainOf(workspace, start, c, work);
    const mean = await chain?.mean(await chain.burnIn(work, clock), clock);
    if (mean && earlier) addDense(mean, earlier.weights[c]!, 1);
    if (mean) weights[c] = allowed(workspace.limits, mean);
  }
  return weights.every((one, c) => one === start.weights[c]) ? undefined : { ...start, weights };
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

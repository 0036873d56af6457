// Outliers often follow a cost of their own, and the quantile loss may then settle on theirs, or on a cost between the two.
import type { Clock } from "@quantile-io/core/internal";
import { grown } from "../clusters/growth.js";
import { alone, type Mixture, refit, sorted } from "../clusters/mixture.js";
import { type Ending, refine } from "../fitting/rounds.js";
import type { Workspace } from "../fitting/workspace.js";
import { quantileLoss as loss } from "../losses/quantile.js";
import { tuning } from "../tuning.js";
import { dimensionOf } from "../weights/space.js";

const { manyLeft, entries, hopelessEntries, mostStarts, leastRows, rounds, leastGain } = tuning.clusters.second;

/**
 * Fits a second cost to the rows that are left. If it explains most of them it stays, as a cluster that takes its rows
 * off the first. If it is better by itself, it takes the first one's place.
 */
export async function withSecondCost<Case>(
  workspace: Workspace<Case>,
  single: Mixture,
  clock: Clock,
  ending?: Ending,
): Promise<Mixture> {
  const sample = workspace.sample();
  const left = 1 - workspace.explained(single);
  // With fewer rows than about half its free weights, a cost can explain any. With very many weights, nearly any.
  const least = Math.max(leastRows, dimensionOf(sample.space) / 2) / sample.counts.groups.length;
  if (1 - left <= tuning.choosing.scattered && sample.table.values.length > hopelessEntries) return single;
  if (left < Math.max(least, tuning.clusters.leastShare) || !sample.space.axes || clock.stopped) return single;

  const affordable = Math.min(mostStarts, Math.floor(entries / sample.table.values.length));
  const starts = left < manyLeft ? 1 : Math.max(tuning.clusters.starts, affordable);
  const pair = await grown({ loss, sample, random: workspace.random, clock }, single, starts);
  const explainsMost = (mixture: Mixture): boolean => 1 - workspace.explained(mixture) <= left / 2;
  if (explainsMost(pair) && !workspace.pools.task.costs.map.varies) {
    const refined = await refine(workspace, loss, await refit(loss, sample, pair, clock, { afresh: true }), clock, {
      rounds,
    });
    if (explainsMost(refined)) return sorted(refined);
  }
  const totalOf = (mixture: Mixture): number => workspace.account(loss, mixture).total;
  const leader = alone(pair.weights[0]!);
  if (totalOf(leader) > totalOf(single) - leastGain) return single;
  const other = await refine(workspace, loss, leader, clock, ending);
  return totalOf(other) < totalOf(single) ? other : single;
}

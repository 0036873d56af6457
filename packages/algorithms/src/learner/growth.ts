// One more cluster for a mixture. It starts from the groups that the mixture fits worst. These may be two camps, between
// which an estimate finds nobody's cost, so most starts take the best of some small samples of them, as RANSAC does.
import { type Clock, seededRandom, shuffle } from "@quantile-io/core/internal";
import { estimate, type Task } from "./estimators.js";
import { Account, type Mixture, refit } from "./mixture.js";

/** Each sample's size, as a power of the number of groups that it is drawn from. */
const SAMPLE_POWERS = [0, 0, 0, 0, 0.2, 0.35, 0.5, 0.65];
/** A few groups would otherwise give the logit loss weights that are far too sure. */
const LEAST_RIDGE = 0.3;
/** A multiple of the ridge. */
const BLUR = 3;

export interface GrowthJob {
  readonly task: Task;
  readonly mixture: Mixture;
  readonly seed: number;
  /** Start 0 takes all the groups that the mixture fits worst. The others take samples of them. */
  readonly start: number;
}

export async function grow({ task, mixture, seed, start }: GrowthJob, clock: Clock): Promise<Mixture> {
  const count = mixture.weights.length + 1;
  const worst = worstGroups(task, mixture);
  const random = seededRandom(seed, 100 * count + start);
  const shares = [1 / count, ...mixture.shares.map((share) => (share * (count - 1)) / count)];
  let best: { mixture: Mixture; loss: number } | undefined;
  for (const power of start === 0 ? [1] : SAMPLE_POWERS) {
    const counts = new Float64Array(task.counts.length);
    for (const g of shuffle(worst, random).slice(0, Math.ceil(worst.length ** power))) counts[g] = 1;
    const added = await estimate({ ...task, counts, ridge: Math.max(task.ridge, LEAST_RIDGE) }, { clock });
    const larger = { weights: [added, ...mixture.weights], shares };
    const { loss } = new Account(task, larger);
    if (!best || loss < best.loss) best = { mixture: larger, loss };
    if (clock.stopped) break;
  }
  let grown = best!.mixture;
  // Blurred, the first two clusters part along the widest difference in taste, and not along whichever lies nearest.
  if (task.loss === "logit" && count === 2)
    grown = await refit({ ...task, ridge: BLUR * task.ridge }, grown, clock, { sweeps: 12 });
  return refit(task, grown, clock, { sweeps: task.loss === "quantile" ? 2 : 12 });
}

function worstGroups(task: Task, mixture: Mixture): number[] {
  const { table, counts } = task;
  const logs = new Account(task, mixture).logs();
  const mean = (g: number): number => logs[g]! / (table.groupStarts[g + 1]! - table.groupStarts[g]!);
  const ranked = [...counts.keys()].filter((g) => counts[g]! > 0).sort((a, b) => mean(a) - mean(b));
  const middle = (mean(ranked[0]!) + mean(ranked.at(-1)!)) / 2;
  return task.loss === "quantile"
    ? ranked.filter((g) => mean(g) <= middle)
    : ranked.slice(0, Math.ceil(ranked.length / 2));
}

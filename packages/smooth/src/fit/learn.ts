import { type Clock, seededRandom } from "@quantile-io/core/internal";
import { completed } from "./completed.js";
import { BARRIER_WEIGHTS, Descent } from "./descent.js";
import { liftIdleLimits, tightenIdleLimits } from "./idle-limits.js";
import type { Shape } from "./parameters.js";
import { reviveSeldomUsed } from "./seldom-used.js";
import type { Estimate, Table } from "./table.js";

export interface Plan {
  readonly shape: Shape;
  /** Multiplies the ridge of a curved cost, which draws it to the mean of the records. Default 1. */
  readonly firmness?: number;
  /** Of a table with more values than this, a sample of the rows is fitted. Default 300,000. */
  readonly mostValues?: number;
  /** Whether the first stages take guesses at the variables that were never observed for records. Default true. */
  readonly guesses?: boolean;
  /** An estimate from similar rows, which saves the first stages. */
  readonly start?: Estimate | undefined;
}

export interface Learned {
  readonly estimate: Estimate;
  /** Whether the clock left it time to end by itself. */
  readonly isWhole: boolean;
  /** The positions of the rows that took part, in the order of the descent's. */
  readonly rows: readonly number[];
  readonly descent: Descent;
}

/** A row that counts for less than this share of the largest count takes no part. */
const NEGLIGIBLE = 1e-3;
const MOST_VALUES = 300_000;
/** A sample has at least so many rows, however wide they are. */
const FEWEST_ROWS = 200;
const WARM_WEIGHTS = [0.01, 1e-3, 1e-4];

/** Fits a cost and the unknown limits to the rows, each by its count. `undefined` where there was no time to begin. */
export async function learn(
  table: Table,
  counts: Float64Array,
  plan: Plan,
  clock: Clock,
): Promise<Learned | undefined> {
  const sample = sampleOf(
    counts,
    Math.max(FEWEST_ROWS, (plan.mostValues ?? MOST_VALUES) / table.rows[0]!.values.length),
  );
  const rows = [...sample.keys()];
  const own = { ...table, rows: rows.map((k) => table.rows[k]!) };
  const shares = Float64Array.from(sample.values());
  const guessed = await completed(own, shares, clock.share(0.1));
  const descent = new Descent(own, guessed, shares, plan.shape, plan.firmness ?? 1);
  if (plan.guesses === false) descent.forgetGuesses();
  if (plan.start) descent.startFrom(plan.start);
  let isWhole = await descent.run(plan.start ? WARM_WEIGHTS : BARRIER_WEIGHTS, clock.share(0.8));
  if (!descent.isSolved) return undefined;
  const rerun = async (weights: readonly number[]): Promise<void> => {
    isWhole = (await descent.run(weights, clock)) && isWhole;
  };
  if (await tightenIdleLimits(descent, clock)) await rerun(WARM_WEIGHTS);
  isWhole &&= await reviveSeldomUsed(descent, clock);
  if (await liftIdleLimits(descent, clock)) await rerun(BARRIER_WEIGHTS.slice(-2));
  return { estimate: descent.estimateAt(descent.theta), isWhole, rows, descent };
}

/** About `most` rows, with the counts that make them stand for all. A row's chance of being taken follows its count. */
function sampleOf(counts: Float64Array, most: number): Map<number, number> {
  const sorted = counts.toSorted().reverse();
  const rows = [...counts.keys()].filter((k) => counts[k]! > NEGLIGIBLE * Math.min(1, sorted[0]!));
  if (rows.length <= most) return new Map(rows.map((k) => [k, counts[k]!]));
  let [rest, certain] = [sorted.reduce((sum, count) => sum + count), 0];
  while (sorted[certain]! * (most - certain) > rest) rest -= sorted[certain++]!;
  const share = rest / (most - certain);
  const random = seededRandom(0);
  const sample = new Map<number, number>();
  // One row from each run of rows whose chances add up to 1. A fixed stride could fall in step with a daily cycle.
  let [reached, next] = [0, random()];
  for (const k of rows) {
    if (counts[k]! >= share) sample.set(k, counts[k]!);
    else reached += counts[k]! / share;
    if (reached <= next) continue;
    sample.set(k, Math.max(counts[k]!, share));
    next = Math.floor(next) + 1 + random();
  }
  return sample;
}

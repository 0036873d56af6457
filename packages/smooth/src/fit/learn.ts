import { type Clock, seededRandom } from "@quantile-io/core/internal";
import { BARRIER_WEIGHTS, Descent } from "./descent.js";
import { sideOf } from "./first-limits.js";
import type { Shape } from "./parameters.js";
import type { Estimate, Table } from "./table.js";

export interface Plan {
  readonly shape: Shape;
  /** Multiplies the ridge of a curved cost, which draws it to the mean of the records. Default 1. */
  readonly firmness?: number;
  /** Of a table with more values than this, a sample of the rows is fitted. Default 300,000. */
  readonly mostValues?: number;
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
/** A limit binds where lifting it costs the rows this much log-likelihood. */
const EVIDENCE_OF_LIMIT = 6;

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
  const descent = new Descent(own, Float64Array.from(sample.values()), plan.shape, plan.firmness ?? 1);
  if (plan.start) descent.startFrom(plan.start);
  let isWhole = await descent.run(plan.start ? WARM_WEIGHTS : BARRIER_WEIGHTS, clock.share(0.9));
  if (!descent.isSolved) return undefined;
  if (await liftIdleLimits(descent, clock)) isWhole &&= await descent.run(BARRIER_WEIGHTS.slice(-2), clock);
  return { estimate: descent.estimateAt(descent.theta), isWhole, rows, descent };
}

/** Lifts the unknown limits that the rows can do without, and tells whether there were any. */
async function liftIdleLimits(descent: Descent, clock: Clock): Promise<boolean> {
  const before = descent.theta;
  let rise = 0;
  for (const [u, places] of descent.table.unknowns.entries()) {
    if (sideOf(places) === "both") continue;
    const lifted = descent.theta.with(descent.parameters.starts.limits + u, Number.NaN);
    const total = await descent.riseAt(lifted, clock);
    if (total !== undefined && total - rise < EVIDENCE_OF_LIMIT) [descent.theta, rise] = [lifted, total];
  }
  return descent.theta !== before;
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

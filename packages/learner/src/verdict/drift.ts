// Whether the rows that a fit misses gather at one end of the table, as they do where the cost has changed.
import { percent, sumOf } from "@quantile-io/core/internal";
import type { Design } from "../validation/folds.js";

export interface Drift {
  readonly end: "first" | "last";
  /** How many rows that end has. */
  readonly rows: number;
  /** The share of its rows that the fit misses, and the same for the other rows. */
  readonly missed: number;
  readonly missedElsewhere: number;
}

/** Twice the log of the likelihood ratio. Rows in a random order pass it about once in a thousand tables. */
const CLEAR = 20;
/** By how much the shares of misses must differ to matter. */
const LEAST_GAP = 0.25;
/** The fewest independent rows at either side. */
const LEAST_SIDE = 4;
/** A fit follows many of its rows, so a smaller share that it suits especially well is a few easy rows and no era. */
const LEAST_FITTING = 0.2;
/** A second change within one side also makes neighbours alike, and must not hide the first. */
const MOST_CORRELATION = 0.5;

/** Takes the rows in the order of their times, or else as they stand. A run of rows from one block counts once. */
export function driftOf(isMissed: ArrayLike<boolean>, { counts, blocks, times }: Design): Drift | undefined {
  const order = [...counts.keys()].filter((k) => counts[k]! > 0);
  if (times) order.sort((a, b) => times[a]! - times[b]!);
  const runs: { rows: number; missed: number }[] = [];
  for (const [at, k] of order.entries()) {
    if (at === 0 || blocks[k] !== blocks[order[at - 1]!]) runs.push({ rows: 0, missed: 0 });
    runs.at(-1)!.rows++;
    runs.at(-1)!.missed += Number(isMissed[k]);
  }
  // Exact rows repeat by nature, and a long run of them is then no single draw.
  const draws = runs.length >= 2 * LEAST_SIDE ? runs : order.map((k) => ({ rows: 1, missed: Number(isMissed[k]) }));
  const all = draws.reduce(added, NOTHING);
  let [before, most] = [NOTHING, CLEAR];
  let drift: Drift | undefined;
  let split = 0;
  for (const draw of draws) {
    before = added(before, draw);
    const after = less(all, before);
    if (Math.min(before.draws, after.draws) < LEAST_SIDE) continue;
    const [worse, better] = rateOf(before) > rateOf(after) ? [before, after] : [after, before];
    if (better.rows < LEAST_FITTING * all.rows) continue;
    const ratio = 2 * (logLikelihood(before) + logLikelihood(after) - logLikelihood(all));
    if (ratio <= most || rateOf(worse) - rateOf(better) < LEAST_GAP) continue;
    most = ratio;
    split = before.draws;
    const [missed, missedElsewhere] = [worse.missed / worse.rows, better.missed / better.rows];
    drift = { end: worse === before ? "first" : "last", rows: worse.rows, missed, missedElsewhere };
  }
  const shares = drift ? draws.map(({ rows, missed }) => missed / rows) : [];
  return drift && most > CLEAR * inflationOf([shares.slice(0, split), shares.slice(split)]) ? drift : undefined;
}

/**
 * Neighbouring rows may miss together, as one person's answers do where no column names the people. This is by how much
 * that inflates the variance of a mean, from the autocorrelation within the sides that is beyond chance.
 */
function inflationOf(sides: readonly (readonly number[])[]): number {
  let squares = 0;
  let products = 0;
  let count = 0;
  for (const side of sides) {
    const mean = sumOf(side) / side.length;
    for (let at = 0; at < side.length; at++) {
      squares += (side[at]! - mean) ** 2;
      if (at > 0) products += (side[at]! - mean) * (side[at - 1]! - mean);
    }
    count += side.length;
  }
  const correlation = Math.min(MOST_CORRELATION, Math.max(0, products / squares - 2 / Math.sqrt(count))) || 0;
  return (1 + correlation) / (1 - correlation);
}

/** `shares` is the sum over the draws of each one's share of misses. */
interface Tally {
  readonly draws: number;
  readonly shares: number;
  readonly rows: number;
  readonly missed: number;
}

const NOTHING: Tally = { draws: 0, shares: 0, rows: 0, missed: 0 };

function added(tally: Tally, { rows, missed }: Pick<Tally, "rows" | "missed">): Tally {
  return {
    draws: tally.draws + 1,
    shares: tally.shares + missed / rows,
    rows: tally.rows + rows,
    missed: tally.missed + missed,
  };
}

function less(one: Tally, other: Tally): Tally {
  return {
    draws: one.draws - other.draws,
    shares: one.shares - other.shares,
    rows: one.rows - other.rows,
    missed: one.missed - other.missed,
  };
}

const rateOf = ({ shares, draws }: Tally): number => shares / draws;

function logLikelihood(tally: Tally): number {
  const term = (share: number): number => (share > 0 ? share * Math.log(share) : 0);
  return tally.draws * (term(rateOf(tally)) + term(1 - rateOf(tally)));
}

/** The verdict's reason. `hasTimes` says whether the rows were in the order of their times. */
export function driftInWords({ end, rows, missed, missedElsewhere }: Drift, hasTimes: boolean): string {
  const which = hasTimes ? { first: "earliest", last: "latest" }[end] : end;
  const found = `The fit misses ${percent(missed)} of the ${which} ${rows} rows and ${percent(missedElsewhere)} of the others`;
  return hasTimes
    ? `${found}, so the cost may have changed. A shorter \`halfLife\` follows a change sooner.`
    : `${found}. If the rows are in order of time, the cost has changed; name a column of dates or numbers in \`timeColumn\` to follow it.`;
}

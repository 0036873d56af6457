// When a cost changed. One fit sees early rows and another late ones, and the change is put where the late fit starts
// to forecast better. Both are then fitted again, each on its own side.
import { evenSample, type Random, shuffle } from "@quantile-io/core/internal";
import type { Candidate, Contest } from "./compare.js";

/** The fewest rows on each side of a change. */
export const LEAST_SIDE = 6;
/** The shares of the rows that the first early and late fits see. */
const [EARLY, LATE] = [0.25, 0.08];
/** The most rows that each fit forecasts. */
const MOST_FORECASTS = 400;
const ROUNDS = 2;

/** The rows that count, from the earliest. */
export function inTimeOrder(counts: Float64Array, times: Float64Array): number[] {
  return [...counts.keys()].filter((k) => counts[k]! > 0).sort((a, b) => times[a]! - times[b]!);
}

/** The time of the first row under the later cost, at the likeliest change. It is a guess that has yet to be tested. */
export async function likeliestChange<Forecast>(
  estimator: Candidate<Forecast>,
  { counts, times }: { readonly counts: Float64Array; readonly times: Float64Array },
  { clock, errorOf }: Pick<Contest<Forecast>, "clock" | "errorOf">,
  random: Random,
): Promise<number | undefined> {
  const rows = inTimeOrder(counts, times);
  if (rows.length < 2 * LEAST_SIDE) return undefined;
  const rowsIn = (share: number): number => Math.max(LEAST_SIDE, Math.round(share * rows.length));
  const errorsOn = async (asked: number[], isSeen: (time: number) => boolean): Promise<Map<number, number>> => {
    const fold = { counts: counts.map((count, k) => (isSeen(times[k]!) ? count : 0)), heldOut: asked };
    const forecasts = clock.stopped ? [] : await estimator.forecast(fold, clock);
    return new Map(forecasts.map((forecast, t) => [asked[t]!, errorOf(asked[t]!, forecast)]));
  };

  let [until, since] = [times[rows[rowsIn(EARLY) - 1]!]!, times[rows.at(-rowsIn(LATE))!]!];
  let change: number | undefined;
  for (let round = 0; round < ROUNDS; round++) {
    const asked = shuffle(
      change === undefined ? evenSample(rows, MOST_FORECASTS) : around(rows, times, change),
      random,
    );
    const early = await errorsOn(asked, (time) => time <= until);
    const late = await errorsOn(asked, (time) => time >= since);
    const gainAt = (k: number): number =>
      early.has(k) && late.has(k) ? counts[k]! * (early.get(k)! - late.get(k)!) : 0;
    const first = bestSplit(rows, times, gainAt);
    if (first === undefined) break;
    change = times[rows[first]!]!;
    // Where the late fit wins on little more than its own rows, another round would repeat this one.
    if (change >= since) break;
    [until, since] = [times[rows[first - 1]!]!, change];
  }
  return change;
}

function around(rows: readonly number[], times: Float64Array, time: number): number[] {
  const start = Math.max(0, rows.findIndex((k) => times[k]! >= time) - MOST_FORECASTS / 2);
  return rows.slice(start, start + MOST_FORECASTS);
}

/** The position from which on the gains add up to most, and the latest of equals. Rows of one time stay together. */
function bestSplit(rows: readonly number[], times: Float64Array, gainAt: (row: number) => number): number | undefined {
  let [sum, most] = [0, 0];
  let best: number | undefined;
  for (let at = rows.length - 1; at >= LEAST_SIDE; at--) {
    sum += gainAt(rows[at]!);
    if (sum > most && rows.length - at >= LEAST_SIDE && times[rows[at - 1]!]! < times[rows[at]!]!)
      [best, most] = [at, sum];
  }
  return best;
}

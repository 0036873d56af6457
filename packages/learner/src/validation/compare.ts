// The one way in which qio chooses among losses, shapes, numbers of clusters and half-lives: fit each on the same folds,
// score what it predicts for the rows held out, and take the simplest within two standard errors of the best.
import type { Clock } from "@quantile-io/core/internal";
import type { Fold } from "./folds.js";

/** Anything that can be fitted on some rows and asked about others. */
export interface Candidate<Forecast> {
  readonly name: string;
  /** Fits the fold's rows, and gives a forecast for each row that it holds out, or for the first few. */
  forecast(fold: Fold, clock: Clock): Promise<readonly Forecast[]>;
}

/** A forecast for one held-out row, and how wrong it was. */
export interface Scored<Forecast> {
  readonly row: number;
  /** A position among the folds. */
  readonly fold: number;
  readonly forecast: Forecast;
  readonly error: number;
}

export interface Trial<C, Forecast> {
  readonly candidate: C;
  readonly scored: readonly Scored<Forecast>[];
}

export interface Contest<Forecast, C = unknown> {
  readonly folds: readonly Fold[];
  readonly clock: Clock;
  /** Less is better. */
  errorOf(row: number, forecast: Forecast): number;
  /** Whether the best candidate so far is so good that no later one need be tried. */
  isSettled?(best: readonly Scored<Forecast>[]): boolean;
  /** Whether a candidate's own assumptions fail on these rows. It then counts as the least simple. */
  isDoubtful?(trial: Trial<C, Forecast>): boolean;
  /** Whether each candidate extends the one before, so that none need be tried after one that is no clear gain. */
  readonly isNested?: boolean;
  /** Rows with the same number do not err independently. */
  readonly blocks?: Int32Array | undefined;
  /** How many decisions each row stands for. */
  readonly counts?: Float64Array | undefined;
}

/** A difference on held-out rows is clear at this many standard errors. */
const CLEAR = 2;

/** Takes the candidates simplest first. `chosen` is the first where none could be scored. */
export async function compare<Forecast, C extends Candidate<Forecast>>(
  candidates: readonly C[],
  contest: Contest<Forecast, C>,
): Promise<{ chosen: Trial<C, Forecast>; trials: Trial<C, Forecast>[] }> {
  const trials: Trial<C, Forecast>[] = [];
  let best: Trial<C, Forecast> | undefined;
  for (const candidate of candidates) {
    const trial = { candidate, scored: await heldOutErrors(candidate, contest) };
    trials.push(trial);
    if (best && contest.isNested && !isClearGain(trial.scored, best.scored, contest)) break;
    if (!best?.scored.length || gainOf(trial.scored, best.scored, contest).mean > 0) best = trial;
    if (contest.clock.stopped || contest.isSettled?.(best.scored)) break;
  }
  const isDoubtful = (trial: Trial<C, Forecast>): number => Number(contest.isDoubtful?.(trial) ?? false);
  const chosen = trials
    .toSorted((a, b) => isDoubtful(a) - isDoubtful(b))
    .find(({ scored }) => scored.length > 0 && !isClearGain(best!.scored, scored, contest));
  return { chosen: chosen ?? trials[0]!, trials };
}

/** One candidate's errors on the folds, for as many as time allows. */
export async function heldOutErrors<Forecast>(
  candidate: Candidate<Forecast>,
  { folds, clock, errorOf }: Pick<Contest<Forecast>, "folds" | "clock" | "errorOf">,
): Promise<Scored<Forecast>[]> {
  const scored: Scored<Forecast>[] = [];
  for (const [at, fold] of folds.entries()) {
    if (clock.stopped) break;
    for (const [t, forecast] of (await candidate.forecast(fold, clock)).entries()) {
      const row = fold.heldOut[t]!;
      scored.push({ row, fold: at, forecast, error: errorOf(row, forecast) });
    }
  }
  return scored;
}

type Errors = readonly { readonly row: number; readonly error: number }[];
export type Dependence = Pick<Contest<unknown>, "blocks" | "counts">;

/** By how much some errors are smaller than others, on average. */
export interface Gain {
  readonly mean: number;
  readonly standardError: number;
}

export const isClear = ({ mean, standardError }: Gain): boolean => mean > CLEAR * standardError;

/** Whether the first errors are clearly smaller than the second, on the rows that both have. */
export function isClearGain(errors: Errors, others: Errors, dependence: Dependence = {}): boolean {
  return isClear(gainOf(errors, others, dependence));
}

/** By how much the first errors are smaller on average. The standard error treats each block as one draw. */
export function gainOf(errors: Errors, others: Errors, { blocks, counts }: Dependence = {}): Gain {
  const own = new Map(errors.map(({ row, error }) => [row, error]));
  const sums = new Map<number, { gain: number; count: number }>();
  for (const { row, error } of others) {
    if (!own.has(row)) continue;
    const [block, weight] = [blocks?.[row] ?? row, counts?.[row] ?? 1];
    const { gain = 0, count = 0 } = sums.get(block) ?? {};
    sums.set(block, { gain: gain + weight * (error - own.get(row)!), count: count + weight });
  }
  if (sums.size === 0) return { mean: 0, standardError: Infinity };
  const parts = [...sums.values()];
  const total = parts.reduce((sum, { count }) => sum + count, 0);
  const mean = parts.reduce((sum, { gain }) => sum + gain, 0) / total;
  const squares = parts.reduce((sum, { gain, count }) => sum + (gain - count * mean) ** 2, 0);
  return { mean, standardError: Math.sqrt((squares * parts.length) / Math.max(1, parts.length - 1)) / total };
}

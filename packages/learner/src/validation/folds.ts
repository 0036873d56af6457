import { type Random, shuffle } from "@quantile-io/core/internal";

/** How rows relate to each other, which decides how they may be held out. Each list has an entry for each row. */
export interface Design {
  /** How many decisions a row stands for. One of 0 takes no part. */
  readonly counts: Float64Array;
  /** Rows with the same number are held out together: copies of one row, or one person's rows. */
  readonly blocks: Int32Array;
  /** Where there are times, only later rows are held out. */
  readonly times?: Float64Array | undefined;
  /** With a person column: each row's person, numbered from 0 in the order of their first rows. */
  readonly people?: Int32Array | undefined;
}

/** One split of the rows. */
export interface Fold {
  /** How much each row counts in this fold's fit: 0 for those that it must not see. */
  readonly counts: Float64Array;
  /** The rows to predict, in a random order, so that the first few are a fair sample. */
  readonly heldOut: readonly number[];
}

const FOLDS = 4;
/** With times, the folds hold out consecutive periods, each with this share of the rows, from the latest backwards. */
const PERIOD = 0.1;

/** None where the rows are too few to split. */
export function foldsOf({ counts, blocks, times }: Design, random: Random): Fold[] {
  const rows = shuffle(
    [...counts.keys()].filter((k) => counts[k]! > 0),
    random,
  );
  const distinct = shuffle([...new Set(rows.map((k) => blocks[k]!))], random);
  if (distinct.length < FOLDS) return [];
  const later = times ? laterFolds(rows, counts, times) : [];
  if (later.length > 0) return later;

  const foldOf = new Map(distinct.map((block, at) => [block, at % FOLDS]));
  return Array.from({ length: FOLDS }, (_, fold) => ({
    counts: counts.map((count, k) => (foldOf.get(blocks[k]!) === fold ? 0 : count)),
    heldOut: rows.filter((k) => foldOf.get(blocks[k]!) === fold),
  }));
}

/** The first few folds, which together hold out at least so many rows. */
export function enoughFolds(folds: readonly Fold[], rows: number): Fold[] {
  const heldBefore = (at: number): number => folds.slice(0, at).reduce((sum, { heldOut }) => sum + heldOut.length, 0);
  return folds.filter((_, at) => heldBefore(at) < rows);
}

function laterFolds(rows: readonly number[], counts: Float64Array, times: Float64Array): Fold[] {
  const sorted = Float64Array.from(rows, (k) => times[k]!).sort();
  const startOf = (period: number): number => sorted[Math.floor((1 - period * PERIOD) * sorted.length)] ?? Infinity;
  return Array.from({ length: FOLDS }, (_, period) => [startOf(period + 1), startOf(period)] as const)
    .filter(([start, end]) => start < end && start > sorted[0]!)
    .map(([start, end]) => ({
      counts: counts.map((count, k) => (times[k]! < start ? count : 0)),
      heldOut: rows.filter((k) => times[k]! >= start && times[k]! < end),
    }));
}

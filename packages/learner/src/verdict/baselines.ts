// What someone who learned no cost would predict. A fit is only worth what it adds to the best of these.
import { type Clock, lowest } from "@quantile-io/core/internal";
import type { Decision, Forward } from "../forward.js";
import type { Fold } from "../validation/folds.js";
import type { Forecast } from "./held-out.js";
import { areBinary } from "./measures.js";
import { keyOf, type Records, sampleByCount } from "./records.js";
import { typicalOf } from "./typical.js";

/** A row to predict, and the fold that holds it out. */
export type Asked = Pick<Forecast<Decision>, "row" | "fold">;

/** A decision for one row; `null` where there is none. */
export type Guess = Omit<Forecast<Decision>, "fold">;

export interface Baseline {
  /** Its key in JSON. `baselineLabel` gives its words. */
  readonly name: string;
  /** Whether it solves with a cost, or copies recorded rows. */
  readonly kind: "cost" | "rows";
  readonly guesses: readonly Guess[];
}

const BASELINE_LABELS: ReadonlyMap<string, string> = new Map([
  ["typical", "the typical row"],
  ["similar", "the most similar rows"],
  ["latest", "the latest row"],
  ["objective", "the model's own objective"],
  ["arbitrary", "arbitrary weights"],
]);

/** A baseline's name as words in a sentence. */
export const baselineLabel = (name: string): string =>
  BASELINE_LABELS.get(name) ?? `"${name.replace(/^only:/, "")}" alone`;

export interface RowBaselineOptions {
  /** How unlike the conditions of two rows are. Without it, there is no baseline of similar rows. */
  readonly gap?: ((row: number, other: number, enough?: number) => number) | undefined;
  /** How many of a fold's rows to look at. */
  readonly most?: number | undefined;
}

const MOST_ROWS = 1600;
/** A vote needs more rows than a median does. */
const NEIGHBOURS = { choices: 15, amounts: 5 };

/** The typical row, the most similar rows and, where there are times, the latest row. Each sees only its fold's rows. */
export function rowBaselines(
  records: Records,
  folds: readonly Fold[],
  asked: readonly Asked[],
  { gap, most = MOST_ROWS }: RowBaselineOptions = {},
): Baseline[] {
  const { times } = records.design;
  const recordsOf = (rows: readonly number[]): Decision[] => rows.map((row) => records.recordOf(row));
  const isChoice = areBinary(recordsOf(asked.map(({ row }) => row)));
  const isSplitByBlock = folds.length > 1 && !times;
  const everyRow = sampleByCount(records.design.counts, most);
  const found = { typical: [] as Guess[], similar: [] as Guess[], latest: [] as Guess[] };

  for (const [fold, { counts }] of folds.entries()) {
    const rows = asked.filter((one) => one.fold === fold).map(({ row }) => row);
    const pool = rows.length === 0 ? [] : sampleByCount(counts, most);
    if (pool.length === 0) continue;
    const pooled = recordsOf(pool);
    const typical = typicalOf(pooled, isChoice);
    const logChanceOf = isChoice ? logShares(pooled) : undefined;
    const latest = times && typicalOf(recordsOf(latestOf(counts, times).slice(-most)), isChoice);
    const count = Math.min(NEIGHBOURS[isChoice ? "choices" : "amounts"], Math.ceil(Math.sqrt(pool.length)));
    for (const row of rows) {
      found.typical.push({ row, decision: typical, logChance: logChanceOf?.(records.recordOf(row)) });
      if (latest) found.latest.push({ row, decision: latest });
      if (!gap) continue;
      const gapTo = (other: number, enough?: number): number => gap(row, other, enough);
      let nearest = lowest(pool, gapTo, count, (other) => other !== row);
      // Where a question recurs, as in a survey, the fold has lost just those rows that gave this row's answer, since
      // they are its copies. The rest would all vote against it, so there only the row itself is left out.
      if (isChoice && isSplitByBlock && nearest.length > 0 && gapTo(nearest[0]!) === 0) {
        nearest = lowest(everyRow, gapTo, count, (other) => other !== row || records.design.counts[row]! > 1);
      }
      found.similar.push({ row, decision: nearest.length > 0 ? typicalOf(recordsOf(nearest), isChoice) : typical });
    }
  }
  return Object.entries(found).flatMap(([name, guesses]) =>
    guesses.length > 0 ? { name, kind: "rows" as const, guesses } : [],
  );
}

function latestOf(counts: Float64Array, times: Float64Array): number[] {
  const rows = [...counts.keys()].filter((row) => counts[row]! > 0);
  const last = rows.reduce((most, row) => Math.max(most, times[row]!), -Infinity);
  return rows.filter((row) => times[row] === last);
}

/** The log of each choice's share of the records, with half a row added to each, and to the choices that are not there. */
function logShares(records: readonly Decision[]): (record: Decision) => number {
  const votes = new Map<string, number>();
  for (const key of records.map(keyOf)) votes.set(key, (votes.get(key) ?? 0) + 1);
  return (record) => Math.log(((votes.get(keyOf(record)) ?? 0) + 0.5) / (records.length + 0.5 * (votes.size + 1)));
}

/**
 * The decisions of a cost that was not learned, such as one attribute alone. `questionOf` gives a row's case and its
 * cost. Rows that the clock left no time for get no guess.
 */
export async function costBaseline<Case>(
  name: string,
  forward: Forward<Case>,
  rows: readonly number[],
  questionOf: (row: number) => { readonly at: Case; readonly cost: Float64Array },
  clock: Clock,
): Promise<Baseline> {
  const answers = await forward.solve(rows.map(questionOf), clock);
  const guesses = answers.flatMap((answer, k) =>
    answer.status === "stopped"
      ? []
      : { row: rows[k]!, decision: answer.status === "optimal" ? answer.decision : null },
  );
  return { name, kind: "cost", guesses };
}

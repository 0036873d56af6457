import { type Reference, referenceFor } from "../cases.js";
import { figure } from "../markdown.js";
import type { Runner } from "../trial/runner.js";
import { describeContender, describeSetting, type Measurement, type Trial, type Variant } from "../trial/trial.js";
import type { Entry, Journal } from "./journal.js";

interface Saved extends Measurement {
  readonly place: Runner["place"];
  /** How many trials were allowed to run at once. */
  readonly jobs: number;
}

/** A trial and what came of it. */
export interface Row extends Omit<Trial, "case">, Saved {
  readonly case: string;
  readonly reference?: Reference | undefined;
  readonly build: string;
  readonly date: string;
}

export interface CampaignOptions {
  readonly journal: Journal;
  readonly build: string;
  /** Methods whose saved runs count even from another build. */
  readonly keep?: readonly Variant[] | undefined;
  readonly onProgress?: (line: string) => void;
}

/** Runs the trials that the journal lacks, and remembers every row that was asked for. */
export class Campaign {
  private readonly asked = new Map<string, Row>();

  constructor(readonly options: CampaignOptions) {}

  get rows(): Row[] {
    return [...this.asked.values()];
  }

  /** Gives the rows in the trials' order. */
  async measure(trials: readonly Trial[], runner: Runner): Promise<Row[]> {
    const { journal, build, keep = [], onProgress } = this.options;
    const { place } = runner;
    const saved = (trial: Trial): Entry<Saved> | undefined =>
      journal.find(keyOf(trial, place), keep.includes(trial.method) ? undefined : build);
    const missing = trials.filter((trial) => !saved(trial));
    let finished = trials.length - missing.length;
    if (finished > 0) onProgress?.(`Taking ${finished} of ${trials.length} runs from the journal.`);

    const running = new Set<Promise<unknown>>();
    for (const trial of missing) {
      while (running.size >= runner.jobs) await Promise.race(running);
      const jobs = Math.min(runner.jobs, missing.length);
      const work: Promise<unknown> = runner.run(trial).then((measurement) => {
        const row = rowOf(trial, journal.add<Saved>(keyOf(trial, place), build, { ...measurement, place, jobs }));
        onProgress?.(`[${++finished}/${trials.length}] ${describeRow(row)}: ${describeOutcome(row)}`);
        running.delete(work);
      });
      running.add(work);
    }
    await Promise.all(running);
    return trials.map((trial) => {
      const row = rowOf(trial, saved(trial)!);
      this.asked.set(keyOf(trial, place), row);
      return row;
    });
  }
}

function keyOf(trial: Trial, place: Runner["place"]): string {
  const { name, digest } = trial.case;
  const { timeLimit, stopAt = "none", repeat } = trial;
  const limits = `limit=${timeLimit} stop=${stopAt} repeat=${repeat}`;
  return [name, digest, describeSetting(trial), describeContender(trial), limits, place].join(" ");
}

function rowOf(trial: Trial, { value, build, date }: Entry<Saved>): Row {
  return { ...trial, case: trial.case.name, reference: referenceFor(trial.case, trial), ...value, build, date };
}

export function describeProblem(row: Pick<Row, "case" | "tau" | "theta" | "norm">): string {
  return `${row.case} ${describeSetting(row)}`;
}

export function describeRow(row: Row): string {
  return `${describeProblem(row)} ${describeContender(row)}`;
}

function describeOutcome({ status, size, seconds, recheck, message }: Row): string {
  if (seconds === undefined) return `${status}, ${message}`;
  return `${status}, size ${size}, ${figure(seconds)} s${recheck ? `, recheck ${recheck.verdict}` : ""}`;
}

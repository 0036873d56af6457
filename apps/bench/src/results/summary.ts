import { groupBy, median, ratio } from "../statistics.js";
import { describeRow, type Row } from "./campaign.js";
import { faultOf } from "./faults.js";

const MEDIANS = [
  "size",
  "count",
  "upperBound",
  "fittedTau",
  "secondsToFirst",
  "secondsToBest",
  "secondsToProof",
  "methodSeconds",
  "seconds",
  "solverCalls",
  "facesTested",
  "work",
  "peakMegabytes",
] as const;

/** The repeats of one trial. Each figure is their median. */
export interface Summary
  extends Pick<Row, "case" | "tau" | "theta" | "norm" | "method" | "solver" | "threads" | "timeLimit">,
    Readonly<Record<(typeof MEDIANS)[number], number | null>> {
  /** Such as "optimal", or "optimal 2, feasible 1" where the repeats differ. */
  readonly status: string;
  /** The worst verdict among the repeats. */
  readonly recheck: string | null;
  readonly referenceSize: number | null;
  readonly referenceTau: number | null;
  /** Seconds in the backend over the seconds of all threads. */
  readonly solverShare: number | null;
  readonly runs: readonly Row[];
}

export function summarise(rows: readonly Row[]): Summary[] {
  return groupBy(rows, (row) => `${describeRow(row)} ${row.timeLimit} ${row.stopAt}`).map((runs) => {
    const { case: name, tau, theta, norm, method, solver, threads, timeLimit, reference } = runs[0]!;
    const statuses = groupBy(runs, ({ status }) => status);
    const verdicts = runs.map((run) => (faultOf(run) === undefined ? run.recheck?.verdict : "wrong"));
    const medians = Object.fromEntries(MEDIANS.map((key) => [key, medianOf(runs, key)]));
    return {
      ...{ case: name, tau, theta, norm, method, solver, threads, timeLimit },
      status: statuses.map((same) => same[0]!.status + (statuses.length > 1 ? ` ${same.length}` : "")).join(", "),
      recheck: (["wrong", "unfinished", "partial", "ok"] as const).find((worst) => verdicts.includes(worst)) ?? null,
      ...(medians as Record<(typeof MEDIANS)[number], number | null>),
      solverShare: median(runs.map((run) => ratio(run.solverSeconds, (run.seconds ?? 0) * run.threads))),
      referenceSize: reference?.size ?? null,
      referenceTau: reference?.bestTau ?? null,
      runs,
    };
  });
}

/** A repeat that hung or crashed counts as the worst: it found nothing, and took for ever. */
function medianOf(runs: readonly Row[], key: (typeof MEDIANS)[number]): number | null {
  const values = runs.map((run) => run[key]);
  const larger = (key === "size" || key === "count") && values.some((value) => value !== undefined);
  return median(larger ? values.map((value) => value ?? 0) : values);
}

import { Clock } from "@quantile-io/core/internal";
import type { Face } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { meter } from "@quantile-io/solver/internal";
import type { FaceSearch } from "../exact/faces/face-search.js";
import type { Problem } from "../problem/problem.js";
import type { Effort, Run } from "../problem/run.js";
import { countingSearch } from "./attempt.js";
import { dbarRow, shareOfRow } from "./dbar-row.js";
import type { RowWeights } from "./formulations/mqio.js";

/** Some rows of D-bar under fixed weights, as plain data. */
export interface RowsJob {
  readonly problem: Problem;
  readonly radius: number;
  readonly observations: readonly number[];
  readonly weights: readonly (readonly [number, number])[];
  readonly seconds: number;
}

interface Rows {
  readonly rows: readonly Face[];
  /** Whether every row's program was solved. */
  readonly finished: boolean;
  readonly effort?: Partial<Effort>;
}

/** Fewer rows than this are not worth a thread. */
const LEAST_ROWS = 16;

/** The rows of these observations, shared out between this thread and the executor. */
export async function rowsInParallel(
  run: Run,
  search: FaceSearch,
  observations: readonly number[],
  weights: RowWeights,
): Promise<Face[]> {
  const { problem, clock } = run;
  const { executor } = run.settings;
  const workers = Math.max(1, Math.min(executor?.concurrency ?? 1, Math.floor(observations.length / LEAST_ROWS)));
  const part = (worker: number): number[] => observations.filter((_, at) => at % workers === worker);
  const job = { problem, radius: search.support.radius, weights: [...weights], seconds: clock.remaining };
  const elsewhere = Array.from({ length: workers - 1 }, (_, worker) => {
    const input: RowsJob = { ...job, observations: part(worker + 1) };
    return executor!.run({ kind: "paper", input }, { signal: clock.signal }) as Promise<Rows>;
  });

  const results = await Promise.allSettled([solveRows(search, part(0), weights, clock), ...elsewhere]);
  return results.flatMap((result) => {
    if (result.status === "rejected") {
      run.failure = result.reason instanceof Error ? result.reason : new Error(String(result.reason));
      return [];
    }
    run.spend(result.value.effort ?? {});
    run.cutShort ||= !result.value.finished;
    return result.value.rows;
  });
}

export async function runRowsJob(job: RowsJob, backend: Solver, signal?: AbortSignal): Promise<Rows> {
  const { problem, radius, observations, weights, seconds } = job;
  const solver = meter(backend);
  const search = countingSearch(problem, radius, solver);
  try {
    const rows = await solveRows(search, observations, new Map(weights), new Clock(seconds, signal));
    return { ...rows, effort: { solverCalls: solver.calls, solverSeconds: solver.seconds } };
  } finally {
    search.dispose();
  }
}

async function solveRows(
  search: FaceSearch,
  observations: readonly number[],
  weights: RowWeights,
  clock: Clock,
): Promise<Rows> {
  const rows: Face[] = [];
  let finished = true;
  for (const [at, k] of observations.entries()) {
    if (clock.stopped) return { rows, finished: false };
    const row = await dbarRow(search, k, weights, clock, shareOfRow(observations.length - at));
    rows.push(row.face);
    finished &&= row.finished;
  }
  return { rows, finished };
}

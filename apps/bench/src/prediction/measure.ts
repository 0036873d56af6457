import type { Loss } from "@quantile-io/core";
import type { Solver } from "@quantile-io/solver";
import { generate, parseShape } from "../generator.js";
import { note } from "../streams.js";
import type { AmountGrid } from "./amounts/measure.js";
import { type Attempt, type Outcome, runAttempt } from "./attempt.js";
import { drawCase, type FamilyName, type PredictionCase } from "./cases.js";
import { type Score, score } from "./score.js";

export interface Grid extends AmountGrid {
  readonly families: readonly FamilyName[];
  readonly losses: readonly (Loss | "auto")[];
  /** Cases with one region, whose exact search is timed for its verdict's share. */
  readonly sizes: readonly string[];
  readonly threads: number;
}

export interface Run extends Omit<Outcome, "predictions">, Partial<Score> {
  readonly case: string;
  readonly seed: number;
  /** Absent for the exact search. */
  readonly loss?: Loss | "auto";
  readonly solver: string;
}

/** One case fitted with its true number of clusters and with one. */
export interface ClusterTiming {
  readonly case: string;
  readonly seed: number;
  /** Whether the fits knew which rows are one person's. */
  readonly byPerson: boolean;
  readonly one: Outcome;
  readonly several: Outcome;
}

export interface Measured {
  readonly runs: Run[];
  readonly clusters: ClusterTiming[];
}

/** `caseSolver` draws the cases, so that every contender gets the same ones. */
export async function measure(grid: Grid, caseSolver: Solver): Promise<Measured> {
  const { timeLimit, threads, solvers } = grid;
  const measured: Measured = { runs: [], clusters: [] };
  for (const seed of grid.seeds) {
    for (const name of grid.families) {
      const drawn = await drawCase(name, { seed, rows: grid.rows, unseen: grid.unseen }, caseSolver);
      const { model, observations } = drawn;
      const unseen = drawn.unseen.map(({ conditions }) => conditions);
      for (const solver of solvers) {
        for (const loss of grid.losses) {
          note(`${name}, seed ${seed}: ${loss} on ${solver}`);
          const options = { ...drawn.options, loss, timeLimit };
          const { predictions, ...outcome } = await runAttempt({
            model,
            observations,
            unseen,
            options,
            solver,
            threads,
          });
          const scored = predictions && score(model, drawn.unseen, predictions);
          measured.runs.push({ case: name, seed, loss, solver, ...outcome, ...scored });
        }
      }
      if (!drawn.options?.clusters) continue;
      for (const byPerson of [true, false]) {
        note(`${name}, seed ${seed}: one cluster against several`);
        measured.clusters.push({ case: name, seed, byPerson, ...(await timeClusters(drawn, byPerson, grid)) });
      }
    }
    for (const size of grid.sizes) {
      note(`${size}, seed ${seed}: the exact search`);
      const { model, observations } = generate({ ...parseShape(size), seed });
      const solver = solvers[0]!;
      const attempt: Attempt = { model, observations, unseen: [], options: { timeLimit }, solver, threads };
      const { predictions: _, ...outcome } = await runAttempt(attempt);
      measured.runs.push({ case: size, seed, solver, ...outcome });
    }
  }
  return measured;
}

async function timeClusters(
  { model, observations, options }: PredictionCase,
  byPerson: boolean,
  { solvers, threads, timeLimit }: Grid,
): Promise<Pick<ClusterTiming, "one" | "several">> {
  const clusterBy = byPerson ? options?.clusterBy : undefined;
  const fitWith = (clusters: number | "auto" | undefined): Promise<Outcome> =>
    runAttempt({
      ...{ model, observations, unseen: [], solver: solvers[0]!, threads },
      options: { ...options, clusters, clusterBy, timeLimit },
    });
  return { one: await fitWith(1), several: await fitWith(options?.clusters) };
}

import type { Face } from "@quantile-io/geometry/internal";
import type { Outcome, Run } from "../problem/run.js";
import { candidatesOf } from "./candidates.js";
import { dbarRow, FIRST_ROW_SHARE, heaviestRow, shareOfRow } from "./dbar-row.js";
import { type Exclusion, equalWeights } from "./formulations/mqio.js";
import { centralFirst, GrowingMatrix, offerBiclique } from "./matrix.js";
import { attempt, type Standing } from "./standing.js";

/**
 * Algorithm 2. A seed observation gives first rows G in order of size, each cut off in its turn, and each starts a
 * matrix. That finds the best face that the seed supports. Every quorum holds one of any K - q + 1 observations, so
 * that many seeds prove the optimum.
 */
export function dbarExact(run: Run, radius: number): Promise<Outcome> {
  return attempt(run, radius, async (standing) => {
    const { support } = standing;
    const { problem, clock } = run;
    const candidates = await candidatesOf(standing);
    const weights = equalWeights(candidates);
    // A seed that is spent supports no better face, so it leaves the later matrices too.
    const unspent = centralFirst(support);
    let cuts: Exclusion[] = [];

    while (unspent.length >= problem.quorum && !standing.settled) {
      await clock.breathe();
      if (clock.stopped) return;
      const [seed, ...others] = unspent as [number, ...number[]];
      let first = await heaviestRow(support, seed, weights, clock.share(FIRST_ROW_SHARE), cuts);
      run.cutShort ||= !first.finished;
      if (!first.finished && first.face.length <= standing.best.length) {
        first = await heaviestRow(support, seed, weights, clock, cuts);
      }
      if (others.length < problem.quorum) standing.prove(Math.max(first.bound, standing.best.length));

      if (first.face.length > standing.best.length) {
        await offerBiclique(standing, await matrixFrom(standing, first.face, others));
        // A matrix with a hurried row may miss G itself, and G must be decided before it is cut off.
        if (run.cutShort && first.face.length > standing.best.length) await standing.offer(first.face);
        cuts.push({ all: first.face });
      } else if (first.finished) {
        unspent.shift();
        // A face with no allowed cost may lie in a larger one that has, and that another seed reaches.
        if (standing.restricted) cuts = [];
      }
    }
    standing.prove(standing.best.length);
  });
}

/** The matrix that follows from a first row. It ends early once too many rows are too short to improve on the best. */
async function matrixFrom({ run, support, best }: Standing, first: Face, others: readonly number[]): Promise<Face[]> {
  const matrix = new GrowingMatrix(first);
  matrix.add(first);
  let possible = others.length + 1;
  for (const [at, k] of others.entries()) {
    if (run.clock.stopped || possible < run.problem.quorum) break;
    const { face, finished } = await dbarRow(support, k, matrix.weights, run.clock, shareOfRow(others.length - at));
    run.cutShort ||= !finished;
    matrix.add(face);
    if (face.length <= best.length) possible--;
  }
  return matrix.rows;
}

import type { Face } from "@quantile-io/geometry/internal";
import type { FaceSearch } from "../exact/faces/face-search.js";
import type { Outcome, Run } from "../problem/run.js";
import { attempt, withOvertime } from "./attempt.js";
import { candidatesOf } from "./candidates.js";
import { dbarRow, FIRST_ROW_SHARE, heaviestRow, shareOfRow } from "./dbar-row.js";
import { type Exclusion, equalWeights } from "./formulations/mqio.js";
import { centralFirst, GrowingMatrix, offerBiclique } from "./matrix.js";

/**
 * Algorithm 2. A seed observation gives first rows G in order of size, each cut off in its turn, and each starts a
 * matrix. That finds the best face that the seed supports. Every quorum holds one of any K - q + 1 observations, so
 * that many seeds prove the optimum.
 */
export function dbarExact(run: Run, radius: number): Promise<Outcome> {
  return attempt(run, radius, async (search) => {
    const { problem, clock } = run;
    const candidates = await candidatesOf(run, search);
    const weights = equalWeights(candidates);
    // A seed that is spent supports no better face, so it leaves the later matrices too.
    const unspent = centralFirst(problem);
    let cuts: Exclusion[] = [];

    while (unspent.length >= problem.quorum && !search.incumbent.proved) {
      await clock.breathe();
      if (clock.stopped) return;
      const [seed, ...others] = unspent as [number, ...number[]];
      let first = await heaviestRow(search, seed, weights, clock.share(FIRST_ROW_SHARE), cuts);
      run.cutShort ||= !first.finished;
      if (!first.finished && first.face.length <= search.incumbent.value) {
        first = await heaviestRow(search, seed, weights, clock, cuts);
      }
      if (others.length < problem.quorum) search.prove(Math.max(first.bound, search.incumbent.value));

      if (first.face.length > search.incumbent.value) {
        await offerBiclique(run, search, await matrixFrom(run, search, first.face, others));
        // A matrix with a hurried or undecided row may miss G itself, and G must be decided before it is cut off.
        if (first.face.length > search.incumbent.value) await search.offer(first.face, withOvertime(run.clock));
        cuts.push({ all: first.face });
      } else if (first.finished) {
        unspent.shift();
        // A cut also forbids every larger face. This seed reaches none of those, but the next one may.
        cuts = [];
      }
    }
    search.prove(search.incumbent.value);
  });
}

/** The matrix that follows from a first row. It ends early once too many rows are too short to improve on the best. */
async function matrixFrom(run: Run, search: FaceSearch, first: Face, others: readonly number[]): Promise<Face[]> {
  const matrix = new GrowingMatrix(first);
  matrix.add(first);
  let possible = others.length + 1;
  for (const [at, k] of others.entries()) {
    if (run.clock.stopped || possible < run.problem.quorum) break;
    const { face, finished } = await dbarRow(search, k, matrix.weights, run.clock, shareOfRow(others.length - at));
    run.cutShort ||= !finished;
    matrix.add(face);
    if (face.length <= search.incumbent.value) possible--;
  }
  return matrix.rows;
}

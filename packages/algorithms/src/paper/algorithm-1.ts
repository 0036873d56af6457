import type { Candidate } from "@quantile-io/core";
import { distancesTo } from "../exact/faces/distances.js";
import type { FaceSearch } from "../exact/faces/face-search.js";
import { Hyperplanes } from "../exact/faces/hyperplanes.js";
import { quorumRadius, radiusFor } from "../problem/problem.js";
import type { Outcome, Run } from "../problem/run.js";
import { attempt, withOvertime } from "./attempt.js";
import { countBound } from "./candidates.js";

/**
 * Algorithm 1: every facet that a quorum supports (the paper's set A), with its supporters (S_i). The fit is the
 * one that has a quorum at the smallest tau, or else the first that has an allowed cost.
 */
export function facets(run: Run, radius: number): Promise<Outcome> {
  return attempt(run, radius, async (search) => {
    const { problem, support, incumbent, task } = search;
    const { clock } = run;
    const supported = new Map<number, number[]>();
    const undecided: number[] = [];
    for (const row of task.screen.candidates) {
      await clock.breathe();
      const count = clock.stopped ? undefined : await support.count([row], clock, { all: true });
      if (count?.answer === "no") continue;
      if (count?.answer !== "yes" || clock.stopped) undecided.push(row);
      else {
        supported.set(
          row,
          count.supporters.toSorted((a, b) => a - b),
        );
        if (!incumbent.best) await search.offer([row], withOvertime(clock), count);
      }
    }
    search.prove(countBound(problem, task.screen, [...supported.keys(), ...undecided]));
    if (undecided.length > 0) {
      run.warnings.push(`The list of facets is incomplete: ${undecided.length} were left undecided.`);
    }

    const nearest = await nearestFacet(run, search);
    if (nearest && supported.has(nearest.row)) {
      const { solution } = await search.offer([nearest.row], withOvertime(clock));
      if (solution) incumbent.replace(solution);
    }
    const candidates = [...supported]
      .sort(([a], [b]) => a - b)
      .map(([row, supporters]): Candidate => ({ ...problem.sides[row]!, supporters }));
    return { candidates, leastRadius: nearest?.radius };
  });
}

/** The least tau at which any face has a quorum, which a single facet attains. `undefined` where the clock ran out. */
async function nearestFacet(
  { problem, clock }: Run,
  { oracle }: FaceSearch,
): Promise<{ row: number; radius: number } | undefined> {
  const hyperplanes = new Hyperplanes(problem);
  const floors: { row: number; floor: number }[] = [];
  for (let row = 0; row < problem.reference.inequalities && !clock.stopped; row++) {
    floors.push({ row, floor: quorumRadius(problem, hyperplanes.distances(row)) });
    await clock.breathe();
  }
  let nearest = { row: -1, radius: Infinity };
  for (const { row, floor } of floors.sort((a, b) => a.floor - b.floor)) {
    if (floor >= nearest.radius || clock.stopped) break;
    let possible = problem.regions.length;
    const distances = await distancesTo(problem, oracle, [row], clock, (k, distance) => {
      if (radiusFor(problem, k, distance) >= nearest.radius) possible--;
      return possible < problem.quorum || clock.stopped !== undefined;
    });
    if (distances) nearest = { row, radius: quorumRadius(problem, distances) };
  }
  return clock.stopped || nearest.row < 0 ? undefined : nearest;
}

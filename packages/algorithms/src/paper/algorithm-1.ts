import type { Candidate } from "@quantile-io/core";
import { quorumRadius, radiusFor } from "../problem/problem.js";
import type { Outcome, Run } from "../problem/run.js";
import { inReach, screened } from "./candidates.js";
import { facetDistances, planeDistances } from "./facet-distances.js";
import { attempt, type Standing } from "./standing.js";

/**
 * Algorithm 1: every facet that a quorum supports (the paper's set A), with its supporters (S_i). The fit is the
 * one that has a quorum at the smallest tau, or else the first that has an allowed cost.
 */
export function facets(run: Run, radius: number): Promise<Outcome> {
  return attempt(run, radius, async (standing) => {
    const found = screened(standing);
    const supported = new Map<number, readonly number[]>();
    let undecided = 0;
    for (const [at, row] of found.candidates.entries()) {
      const among = run.clock.stopped ? undefined : inReach(standing, found, [at]);
      const tally = among && (await standing.support.count([row], { among, all: true, clock: run.clock }));
      if (tally?.verdict === "met") supported.set(row, tally.supporters);
      else if (tally?.verdict !== "lost") undecided++;
      if (tally?.verdict === "met" && standing.best.length === 0) await standing.offer([row]);
    }
    standing.prove(supported.size + undecided);
    if (undecided > 0) run.warnings.push(`The list of facets is incomplete: ${undecided} were left undecided.`);

    const nearest = await nearestFacet(standing);
    if (nearest && supported.has(nearest.row)) {
      const { fits, closed } = await standing.offer([nearest.row]);
      if (fits) standing.best = closed;
    }
    const candidates = [...supported]
      .sort(([a], [b]) => a - b)
      .map(([row, supporters]): Candidate => ({ ...run.problem.sides[row]!, supporters }));
    return { candidates, leastRadius: nearest?.radius };
  });
}

/** The least feasible tau, which a single facet always attains. `undefined` where the clock ran out first. */
async function nearestFacet({ run, support }: Standing): Promise<{ row: number; radius: number } | undefined> {
  const { problem, clock } = run;
  const floors: { row: number; floor: number }[] = [];
  for (let row = 0; row < problem.reference.inequalities && !clock.stopped; row++) {
    floors.push({ row, floor: quorumRadius(problem, planeDistances(problem, row)) });
    await clock.breathe();
  }
  let nearest = { row: -1, radius: Infinity };
  for (const { row, floor } of floors.sort((a, b) => a.floor - b.floor)) {
    if (floor >= nearest.radius || clock.stopped) break;
    let possible = problem.regions.length;
    const distances = await facetDistances(problem, support.oracle, row, clock, (k, distance) => {
      if (radiusFor(problem, k, distance) >= nearest.radius) possible--;
      return possible < problem.quorum;
    });
    if (distances) nearest = { row, radius: quorumRadius(problem, distances) };
  }
  return clock.stopped || nearest.row < 0 ? undefined : nearest;
}

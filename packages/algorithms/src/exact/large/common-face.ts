import { addDense, type Clock } from "@quantile-io/core/internal";
import { distanceBetween, type Face, RegionProgram, slackAt, tolerances } from "@quantile-io/geometry/internal";
import { pointOf, radiusOf } from "../../problem/problem.js";
import type { Run } from "../../problem/run.js";
import { voteOf, votesOf } from "../../problem/votes.js";
import { totalSlack } from "./near-vertices.js";

export interface CommonFace {
  /** Absent unless a quorum supports it. */
  readonly face?: Face;
  readonly supporters: readonly number[];
  /** Where they share one region: the mean of their points of it. */
  readonly point?: Float64Array;
  /** Whether too many observations were proved to lie beyond the radius from their whole region. */
  readonly isImpossible: boolean;
}

/**
 * The part of a face that a quorum supports, by one warm program for each observation in the given order. Each
 * minimises the total slack of the rows that are left, within its own box, and those that stay slack are dropped.
 */
export async function commonFace(
  run: Run,
  start: Face,
  order: readonly number[],
  radius: number,
  clock: Clock,
): Promise<CommonFace> {
  const { problem, solver } = run;
  const supporters: number[] = [];
  const mean = new Float64Array(problem.reference.width);
  let [face, possible, gained] = [start, votesOf(problem, order), 0];
  let program: RegionProgram | undefined;
  try {
    for (const k of order) {
      await clock.breathe();
      if (gained >= problem.quorum || possible < problem.quorum || clock.stopped) break;
      const vote = voteOf(problem, k);
      if (vote === 0) continue;
      const [region, centre, own] = [problem.regions[k]!, pointOf(problem, k), radiusOf(problem, k, radius)];
      if (program?.normals !== region.normals) {
        program?.dispose();
        program = new RegionProgram(solver, region);
      }
      // The box holds the ball of every norm, so an empty one is a proof in any of them.
      const side = (sign: number): Float64Array =>
        centre.map((value) => (Number.isNaN(value) ? sign * Infinity : value + sign * (own + tolerances.distance / 2)));
      const rows = face.filter((row) => region.limits[row]! > -Infinity);
      program.confine(region, [], { lower: side(-1), upper: side(1) });
      const answer = await program.minimise(totalSlack(region, rows), clock);
      if (answer.status === "infeasible") possible -= vote;
      if (answer.status !== "optimal") continue;
      if (distanceBetween(centre, answer.point, problem.norm) > own + tolerances.distance) continue;
      face = rows.filter((row) => slackAt(region, row, answer.point) <= tolerances.distance);
      supporters.push(k);
      addDense(mean, answer.point, Math.min(vote, problem.quorum - gained) / problem.quorum);
      gained += vote;
    }
  } finally {
    program?.dispose();
  }
  const isFound = gained >= problem.quorum && face.length > 0;
  return {
    ...(isFound && { face }),
    ...(isFound && !problem.varies && { point: mean }),
    supporters,
    isImpossible: possible < problem.quorum,
  };
}

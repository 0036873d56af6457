import { addScaled, type Clock } from "@quantile-io/core/internal";
import { distanceBetween, type Face, RegionProgram, slackAt, tolerances } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { type Problem, pointOf, radiusOf } from "../../problem/problem.js";
import { quorumLength, voteOf } from "../../problem/votes.js";

const ROUNDS = 8;

/** The points within the radius, in the max norm, of all the quorum that is nearest the median. It may be empty. */
export function commonBox(problem: Problem, radius: number): { lower: Float64Array; upper: Float64Array } {
  const { width } = problem.reference;
  const [lower, upper] = [new Float64Array(width).fill(-Infinity), new Float64Array(width).fill(Infinity)];
  for (const k of nearestQuorum(problem)) {
    const own = radiusOf(problem, k, radius);
    const point = pointOf(problem, k);
    for (let j = 0; j < point.length; j++) {
      if (point[j]! - own > lower[j]!) lower[j] = point[j]! - own;
      if (point[j]! + own < upper[j]!) upper[j] = point[j]! + own;
    }
  }
  return { lower, upper };
}

const quorums = new WeakMap<Problem, readonly number[]>();

function nearestQuorum(problem: Problem): readonly number[] {
  if (!quorums.has(problem)) {
    const origin = new Float64Array(problem.reference.width);
    const spans = problem.regions.map((_, k) => distanceBetween(pointOf(problem, k), origin, problem.norm));
    const nearest = [...spans.keys()].filter((k) => voteOf(problem, k) > 0).sort((a, b) => spans[a]! - spans[b]!);
    quorums.set(problem, nearest.slice(0, quorumLength(problem, nearest)));
  }
  return quorums.get(problem)!;
}

/** About the least radius at which that box has a point. */
export function narrowestBox(problem: Problem): number {
  const { lower, upper } = commonBox(problem, 0);
  return lower.reduce((widest, limit, j) => Math.max(widest, (limit - upper[j]!) / 2), 0);
}

/**
 * Faces inside the common box. Minimising the total slack, each weighted by the reciprocal of its last value, drives as
 * many as it can to 0. It suits degenerate models, where pivoting stalls.
 *
 * The whole quorum supports each face, at this radius, whatever its size. The learner's `rounding` and `NearVertices`
 * want a vertex, however far: the first from one row of a model that may have integers, the second by leaving the box.
 */
export async function* facesInCommonBox(
  problem: Problem,
  candidates: Face,
  radius: number,
  solver: Solver,
  clock: Clock,
): AsyncGenerator<Face> {
  const { reference: region } = problem;
  const { width } = region;
  const box = commonBox(problem, radius);
  if (box.lower.some((limit, j) => limit > box.upper[j]!)) return;

  const program = new RegionProgram(solver, region).confine(region, [], box);
  try {
    let slacks = candidates.map((row) => Math.abs(region.limits[row]!) + radius / 10);
    for (let round = 0, last = ""; round < ROUNDS; round++) {
      const cost = new Float64Array(width);
      const floor = radius / 100 + tolerances.slack;
      for (const [t, row] of candidates.entries()) addScaled(cost, region.normals[row]!, floor / (slacks[t]! + floor));
      const answer = await program.minimise(cost, clock);
      if (answer.status !== "optimal") return;
      slacks = candidates.map((row) => Math.max(0, slackAt(region, row, answer.point)));
      const face = candidates.filter((_, t) => slacks[t]! < tolerances.distance);
      if (face.join() === last) return;
      last = face.join();
      yield face;
    }
  } finally {
    program.dispose();
  }
}

import type { Clock } from "@quantile-io/core/internal";
import { type DistanceOracle, distanceBetween, type Face } from "@quantile-io/geometry/internal";
import { type Problem, pointOf, quorumRadius, radiusFor } from "../../problem/problem.js";
import { quorumLength, quorumValues, votesOf } from "../../problem/votes.js";
import { tieMargin } from "./incumbent.js";
import type { Support } from "./support.js";

/**
 * Every observation's distance to a face, or Infinity where its limits leave the face no point. `givesUp` sees each
 * one, and may end the work, with `undefined` as the result. By default it does so when the clock stops.
 */
export async function distancesTo(
  problem: Problem,
  oracle: DistanceOracle,
  face: Face,
  clock: Clock,
  givesUp?: (k: number, distance: number) => boolean,
): Promise<Float64Array | undefined> {
  const distances = new Float64Array(problem.regions.length).fill(Infinity);
  oracle.setFace(face);
  const single = !problem.varies && oracle.hull().dimension === 0;
  let vertex: Float64Array | undefined;
  for (const [k, region] of problem.regions.entries()) {
    if (vertex) distances[k] = distanceBetween(pointOf(problem, k), vertex, problem.norm);
    else if (region) {
      await clock.breathe();
      if (!givesUp && !single && clock.stopped) return undefined;
      const { distance, point } = await oracle.measure(region, pointOf(problem, k));
      distances[k] = distance;
      if (single) vertex = point;
    }
    if (givesUp?.(k, distances[k]!)) return undefined;
  }
  return distances;
}

/** The sum of the quorum's radii, which separates faces that tie on the largest of them. */
export function quorumTotal(problem: Problem, distances: Float64Array): number {
  const radii = distances.map((distance, k) => radiusFor(problem, k, distance));
  return quorumValues(problem, radii).total;
}

/**
 * The least radius at which a quorum supports a face. Comparing with a radius is several times cheaper than measuring,
 * so this is a selection that measures only its pivots. `undefined` where the clock stopped it.
 */
export async function leastRadius(
  problem: Problem,
  oracle: DistanceOracle,
  support: Support,
  face: Face,
  clock: Clock,
): Promise<number | undefined> {
  if (oracle.setFace(face).hull().dimension === 0) {
    const distances = await distancesTo(problem, oracle, face, clock);
    return distances && quorumRadius(problem, distances);
  }
  const count = problem.regions.length;
  const atLeast = new Float64Array(count);
  const atMost = new Float64Array(count).fill(Infinity);
  const measure = async (k: number): Promise<number> => {
    const { distance } = await oracle.measure(problem.regions[k]!, pointOf(problem, k));
    atLeast[k] = atMost[k] = radiusFor(problem, k, distance);
    return atMost[k]!;
  };
  const within = async (k: number, radius: number): Promise<boolean> => {
    if (atMost[k]! <= radius || atLeast[k]! > radius || radius < 0) return atMost[k]! <= radius;
    const comparison = await support.compare(k, clock, radius);
    if (comparison.within === "unknown") return (await measure(k)) <= radius;
    if (comparison.within === "yes") atMost[k] = Math.min(radius, radiusFor(problem, k, comparison.atMost));
    else atLeast[k] = radiusFor(problem, k, comparison.atLeast);
    return comparison.within === "yes";
  };

  let pool = [...support.order].reverse().filter((k) => problem.regions[k]);
  for (let needed = problem.quorum, first = true; ; first = false) {
    // The order of failure rates is a good first guess. After that the middle is safer.
    const pivot = pool[first ? quorumLength(problem, pool) - 1 : pool.length >> 1]!;
    const radius = await measure(pivot);
    const margin = tieMargin(radius) / 4;
    const [nearer, farther]: [number[], number[]] = [[], []];
    for (const k of pool) {
      await clock.breathe();
      if (clock.stopped) return undefined;
      if (k === pivot) continue;
      if ((await within(k, radius - margin)) && atMost[k]! < Infinity) nearer.push(k);
      else if (!(await within(k, radius + margin))) farther.push(k);
    }
    const reached = votesOf(problem, pool) - votesOf(problem, farther);
    if (votesOf(problem, nearer) >= needed) pool = nearer;
    else if (reached >= needed) return radius;
    else [needed, pool] = [needed - reached, farther];
  }
}

/**
 * No single point has a quorum within less than this, since its supporters lie within twice the radius of each other.
 * It compares all pairs, so it gives 0 where there are too many.
 */
export function leastCommonRadius(problem: Problem): number {
  const { regions, points, norm } = problem;
  if (regions.length * points.length > 2e8) return 0;
  const centres = regions.map((_, k) => pointOf(problem, k));
  const gaps = new Float64Array(centres.length);
  const spans = Float64Array.from(centres, (centre) => {
    for (let k = 0; k < gaps.length; k++) gaps[k] = distanceBetween(centre, centres[k]!, norm);
    return quorumValues(problem, gaps).largest;
  });
  return quorumValues(problem, spans).largest / 2;
}

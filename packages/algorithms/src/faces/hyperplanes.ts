import { type DistanceOracle, dualNorm, slackAt } from "@quantile-io/geometry/internal";
import type { Clock } from "@quantile-io/solver/internal";
import { type Problem, pointOf } from "../problem/problem.js";

/** Each observation's distance to an inequality's hyperplane, which the facet cannot undercut. */
export function planeDistances(problem: Problem, row: number): Float64Array {
  return Float64Array.from(problem.regions, (region, k) => {
    if (!region || region.limits[row] === -Infinity) return Infinity;
    const slack = Math.abs(slackAt(region, row, pointOf(problem, k)));
    // NaN where an unobserved variable can close the gap.
    return slack / dualNorm(region.normals[row]!.values, problem.norm) || 0;
  });
}

/**
 * Each observation's distance to a facet. They replace the plane's distances one by one, and `hopeless` sees each
 * change. `undefined` where it or the clock ended the work.
 */
export async function facetDistances(
  problem: Problem,
  oracle: DistanceOracle,
  row: number,
  clock: Clock,
  hopeless: (k: number, distance: number, atLeast: number) => boolean,
): Promise<Float64Array | undefined> {
  const distances = planeDistances(problem, row);
  oracle.setFace([row]);
  for (const [k, region] of problem.regions.entries()) {
    const atLeast = distances[k]!;
    if (region && atLeast < Infinity) distances[k] = (await oracle.measure(region, pointOf(problem, k))).distance;
    await clock.breathe();
    if (clock.stopped || hopeless(k, distances[k]!, atLeast)) return undefined;
  }
  return distances;
}

import { select } from "@quantile-io/core/internal";
import { dualNorm, type Region, slackAt, tolerances } from "@quantile-io/geometry/internal";
import { type Problem, pointOf, radiusFor } from "../problem/problem.js";

/** Proved: no quorum has faces with more tight rows than this within the radius. */
export function mostTight(problem: Problem, radius: number): number {
  const counts = Float64Array.from(
    problem.regions,
    (region, k) =>
      -(radius === Infinity
        ? countLimits(region)
        : radiiOf(problem, k).reduce((count, at) => count + Number(at <= radius), 0)),
  );
  return Math.abs(select(counts, problem.quorum - 1));
}

/** Proved: no quorum has faces of this size within a smaller radius. */
export function leastRadius(problem: Problem, size: number): number {
  const radii = Float64Array.from(problem.regions, (_, k) => {
    const own = radiiOf(problem, k);
    return own.length < size ? Infinity : select(own, size - 1);
  });
  return select(radii, problem.quorum - 1);
}

function countLimits(region: Region | null): number {
  let count = 0;
  for (let row = 0; row < (region?.inequalities ?? 0); row++) if (region!.limits[row]! > -Infinity) count++;
  return count;
}

/** For each inequality, a radius below which an observation cannot both reach it and meet every limit, row by row. */
function radiiOf(problem: Problem, k: number): Float64Array {
  const region = problem.regions[k];
  if (!region) return new Float64Array(0);
  const point = pointOf(problem, k);
  const gaps = new Float64Array(region.inequalities);
  let [count, outside] = [0, 0];
  for (let row = 0; row < region.normals.length; row++) {
    if (region.limits[row] === -Infinity) continue;
    const slack = slackAt(region, row, point);
    // A row with an unobserved variable has no slack to go by, and rules nothing out.
    const gap =
      Math.max(0, Math.abs(slack) - 4 * tolerances.slack) / dualNorm(region.normals[row]!.values, problem.norm) || 0;
    if (slack < 0 || row >= region.inequalities) outside = Math.max(outside, gap);
    if (row < region.inequalities) gaps[count++] = gap;
  }
  for (let at = 0; at < count; at++) gaps[at] = radiusFor(problem, k, Math.max(gaps[at]!, outside));
  return gaps.subarray(0, count);
}

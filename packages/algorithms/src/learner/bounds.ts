import { select } from "@quantile-io/core/internal";
import { dualNorm, slackAt, tolerances } from "@quantile-io/geometry/internal";
import { type Problem, pointOf, radiusFor } from "../problem/problem.js";

/** Proved: no quorum has faces with more tight rows than this within the radius. */
export function mostTight(problem: Problem, radius: number): number {
  const counts = Float64Array.from(problem.regions, (_, k) => -radiiOf(problem, k).filter((at) => at <= radius).length);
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

/** For each inequality, a radius below which an observation cannot both reach it and meet every limit, row by row. */
function radiiOf(problem: Problem, k: number): Float64Array {
  const region = problem.regions[k];
  if (!region) return new Float64Array(0);
  const point = pointOf(problem, k);
  const gaps: number[] = [];
  let outside = 0;
  for (const [row, { values }] of region.normals.entries()) {
    if (region.limits[row] === -Infinity) continue;
    const slack = slackAt(region, row, point);
    // A row with an unobserved variable has no slack to go by, and rules nothing out.
    const gap = Math.max(0, Math.abs(slack) - 4 * tolerances.slack) / dualNorm(values, problem.norm) || 0;
    if (slack < 0 || row >= region.inequalities) outside = Math.max(outside, gap);
    if (row < region.inequalities) gaps.push(gap);
  }
  return Float64Array.from(gaps, (gap) => radiusFor(problem, k, Math.max(gap, outside)));
}

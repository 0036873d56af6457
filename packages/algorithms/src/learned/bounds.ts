import { select } from "@quantile-io/core/internal";
import { dualNorm, type Region, slackAt, tolerances } from "@quantile-io/geometry/internal";
import type { Evidence } from "../document/verify.js";
import type { Dataset } from "../forward/dataset.js";
import { type Problem, pointOf, radiusFor } from "../problem/problem.js";
import type { Outcome, Run } from "../problem/run.js";
import { quorumValues, votesOf } from "../problem/votes.js";

/** What can be proved row by row. With integers or a cost that varies, faces mean nothing, and nothing is. */
export class Bounds {
  private readonly hasFaces: boolean;
  private readonly size: number;

  constructor(
    private readonly run: Run,
    dataset: Dataset,
    lines: number,
  ) {
    this.hasFaces = dataset.hasFaces;
    this.size = run.problem.dimension - (this.hasFaces ? lines : 0);
  }

  at(radius: number): number {
    const { problem } = this.run;
    const possible = [...problem.regions.keys()].filter((k) => problem.regions[k]);
    if (!this.hasFaces) return votesOf(problem, possible) < problem.quorum ? 0 : this.size;
    return Math.min(mostTight(this.run.problem, radius), this.run.settings.criterion === "rank" ? this.size : Infinity);
  }

  outcome({ size, radius, own = [] }: Evidence, given: number | undefined): Outcome {
    const { problem, settings } = this.run;
    if (!this.hasFaces) return { upperBound: this.size, proved: false, unprovable: true };
    if (given !== undefined) return { upperBound: this.at(given), proved: false };
    const byRank = settings.criterion === "rank";
    const reached = byRank ? size : own.reduce((least, face) => Math.min(least, face?.length ?? least), Infinity);
    const upperBound = this.at(byRank ? Infinity : radius);
    const radiusLowerBound = Math.min(radius, leastRadius(problem, Math.min(this.size, reached)));
    return {
      upperBound,
      radiusLowerBound,
      proved: reached >= upperBound && radius <= radiusLowerBound + 10 * tolerances.slack,
    };
  }
}

/** Proved: no quorum has faces with more tight rows than this within the radius. */
function mostTight(problem: Problem, radius: number): number {
  const counts = Float64Array.from(
    problem.regions,
    (region, k) =>
      -(radius === Infinity
        ? countLimits(region)
        : radiiOf(problem, k).reduce((count, at) => count + Number(at <= radius), 0)),
  );
  return Math.abs(quorumValues(problem, counts).largest);
}

/** Proved: no quorum has faces of this size within a smaller radius. */
function leastRadius(problem: Problem, size: number): number {
  const radii = Float64Array.from(problem.regions, (_, k) => {
    const own = radiiOf(problem, k);
    return own.length < size ? Infinity : select(own, size - 1);
  });
  return quorumValues(problem, radii).largest;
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

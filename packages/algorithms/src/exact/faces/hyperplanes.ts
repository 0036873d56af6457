import { dualNorm, slackAt, tolerances } from "@quantile-io/geometry/internal";
import { type Problem, pointOf } from "../../problem/problem.js";

/** Distances from observations to the hyperplanes of their regions' rows, which no face on such a row can undercut. */
export class Hyperplanes {
  private readonly rates: Float64Array;

  constructor(private readonly problem: Problem) {
    this.rates = Float64Array.from(problem.reference.normals, ({ values }) => dualNorm(values, problem.norm));
  }

  /** How much slack observation k can gain or lose in a row, for each unit of distance. */
  rate(k: number, row: number): number {
    const { regions, reference, norm } = this.problem;
    const normal = regions[k]!.normals[row]!;
    return normal === reference.normals[row] ? this.rates[row]! : dualNorm(normal.values, norm);
  }

  /**
   * Negative where observation k breaks the row, and less what the tolerances allow. 0 where an unobserved variable
   * can close the gap, and Infinity where its region lacks the row.
   */
  signedDistance(k: number, row: number, point = pointOf(this.problem, k)): number {
    const region = this.problem.regions[k];
    if (!region || region.limits[row] === -Infinity) return Infinity;
    const slack = slackAt(region, row, point);
    return (Math.sign(slack) * Math.max(0, Math.abs(slack) - 2 * tolerances.slack)) / this.rate(k, row) || 0;
  }

  /** Every observation's distance to one hyperplane. */
  distances(row: number): Float64Array {
    return Float64Array.from(this.problem.regions, (_, k) => Math.abs(this.signedDistance(k, row)));
  }
}

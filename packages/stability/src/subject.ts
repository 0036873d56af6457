import { buildProblem, type Problem } from "@quantile-io/algorithms/internal";
import { type FoundFit, InputError, type Side } from "@quantile-io/core";
import { type Clock, countsOf, tidy } from "@quantile-io/core/internal";
import { DistanceOracle, type Face, type Region, rowsOf } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { tauOf } from "./quick.js";
import { fewestToLose } from "./rows-to-lose.js";

/** Inliers that have one matrix and one set of tight rows, by region. */
export interface FaceGroup {
  readonly face: Face;
  readonly dimension: number;
  readonly members: Map<Region, number[]>;
}

/** A saved fit, back in the frame in which it was found. */
export class Subject {
  readonly oracle: DistanceOracle;
  readonly tight: Face;
  /** To the fit's face; Infinity where a row's limits leave it no point. */
  readonly distances: Float64Array;
  /** Within which each observation supports a face, at the tau being judged. */
  readonly radii: Float64Array;
  readonly fewestToLose: number;
  private cachedGroups: FaceGroup[] | undefined;

  static async of(fit: FoundFit, tau: number, solver: Solver, clock?: Clock): Promise<Subject> {
    const { model, observations, norm, theta, scale, spreads } = fit;
    const counts = countsOf(fit);
    const problem = await buildProblem(model, observations, { solver, norm, theta, scale, spreads, counts, clock });
    return new Subject(fit, problem, solver, tau);
  }

  private constructor(
    readonly fit: FoundFit,
    readonly problem: Problem,
    readonly solver: Solver,
    tau: number,
  ) {
    const { unit } = problem.frame;
    this.fewestToLose = fewestToLose(fit);
    this.tight = this.faceOf(fit.tight);
    this.distances = Float64Array.from(fit.observations, ({ distance }) => (distance ?? Infinity) / unit);
    this.radii = Float64Array.from(fit.observations, (row) => tauOf(fit, row, tau) / unit);
    this.oracle = new DistanceOracle(problem.reference, { solver, norm: problem.norm });
  }

  /** A length in the frame, as the caller measures it. */
  inUnits(length: number): number {
    const { unit } = this.problem.frame;
    return tidy(length * unit, unit);
  }

  /** A distance that an inlier is known to have at least. An unmeasured row's is only an upper bound, so it gives 0. */
  provedDistance(k: number): number {
    return this.fit.observations[k]!.unmeasured ? 0 : this.distances[k]!;
  }

  get groups(): readonly FaceGroup[] {
    this.cachedGroups ??= this.findGroups();
    return this.cachedGroups;
  }

  private findGroups(): FaceGroup[] {
    const byMatrix = new Map<Region["normals"], Map<string, FaceGroup>>();
    this.fit.observations.forEach(({ inlier, tight }, k) => {
      if (!inlier) return;
      const region = this.problem.regions[k];
      if (!region) throw mismatch("a row that fits has limits that no decision meets");
      const groups = byMatrix.get(region.normals) ?? new Map<string, FaceGroup>();
      byMatrix.set(region.normals, groups);
      const key = JSON.stringify(tight ?? null);
      if (!groups.has(key)) {
        const face = tight ? this.faceOf(tight) : this.tight;
        groups.set(key, { face, dimension: this.oracle.setFace(face).hull(region).dimension, members: new Map() });
      }
      const { members } = groups.get(key)!;
      if (!members.has(region)) members.set(region, []);
      members.get(region)!.push(k);
    });
    return [...byMatrix.values()].flatMap((groups) => [...groups.values()]);
  }

  private faceOf(sides: readonly Side[]): Face {
    const face = rowsOf(this.problem.sides, sides);
    const missing = sides[face.indexOf(-1)];
    if (missing) throw mismatch(`its model has no ${missing.side} limit on "${missing.name}", which it calls tight`);
    // A fit that had no time to find the implied equalities lists them as tight.
    return face.filter((row) => row < this.problem.reference.inequalities);
  }
}

export function mismatch(reason: string): InputError {
  return new InputError(`the fit contradicts itself: ${reason}; fit again`, { input: "model" });
}

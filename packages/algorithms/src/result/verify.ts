import { SolverError } from "@quantile-io/core";
import { type DistanceOracle, type Face, type FaceCone, type Region, tolerances } from "@quantile-io/geometry/internal";
import { type Problem, pointOf, quorumRadius, radiusOf } from "../problem/problem.js";
import type { Run } from "../problem/run.js";

/** A method's answer, measured again from scratch. All of it is in the frame. */
export interface Evidence {
  /** Closed. With own faces, what the inliers' faces share. */
  readonly tight: Face;
  readonly size: number;
  /** Infinity where an observation's face is empty. */
  readonly distances: Float64Array;
  readonly radius: number;
  /** To be minimised. */
  readonly cost: Float64Array;
  /** With own faces, each inlier's. */
  readonly own?: readonly (Face | undefined)[];
}

export function isInlier(problem: Problem, k: number, distance: number, radius: number): boolean {
  return distance < Infinity && distance <= radiusOf(problem, k, radius) * (1 + 1e-10) + 2 * tolerances.distance;
}

/**
 * Closes a face, measures every observation against it, and finds its cost. Without a radius, the quorum's is used.
 * `undefined` where no cost has this face as its optimum and meets the cost limits.
 */
export function verifyFace(run: Run, face: Face, given: number | undefined): Promise<Evidence | undefined> {
  const { problem } = run;
  return run.withOracle(async (oracle) => {
    let distances = await measureAll(run, oracle.setFace(face));
    const radius = given ?? quorumRadius(problem, distances);
    const inliers = [...distances.keys()].filter((k) => isInlier(problem, k, distances[k]!, radius));
    if (inliers.length < problem.quorum) {
      throw new SolverError(
        `the face that ${run.settings.method} found has ${inliers.length} supporters, and needs ${problem.quorum}`,
      );
    }
    const cones = await conesOf(problem, oracle, face, inliers);
    const tight = cones[0]!.face;
    if (problem.varies && tight.length > face.length) distances = await measureAll(run, oracle.setFace(tight));
    const cost = await run.costs.centre(cones);
    const size = problem.dimension - oracle.setFace(tight).hull().dimension;
    return cost ? { tight, size, distances, radius, cost } : undefined;
  });
}

/** The face's cone under each of its supporters' matrices, with the rows that are tight for all of them. */
export async function conesOf(
  problem: Problem,
  oracle: DistanceOracle,
  face: Face,
  supporters: readonly number[],
): Promise<FaceCone[]> {
  const regions = new Set(supporters.map((k) => problem.regions[k]!));
  let tight: number[] | undefined;
  oracle.setFace(face);
  for (const region of regions) {
    const closed = await oracle.closure(region);
    if (!closed) throw new SolverError("a supported face was found to be empty; the model may be badly conditioned");
    tight = tight ? tight.filter((row) => closed.includes(row)) : closed;
    if (tight.length === face.length) break;
  }
  const byMatrix = new Map<Region["normals"], Region>([...regions].map((region) => [region.normals, region]));
  return [...byMatrix.values()].map((region) => ({ region, face: tight! }));
}

async function measureAll(run: Run, oracle: DistanceOracle): Promise<Float64Array> {
  const { problem, clock } = run;
  const distances = new Float64Array(problem.regions.length);
  for (const [k, region] of problem.regions.entries()) {
    distances[k] = region ? (await oracle.measure(region, pointOf(problem, k))).distance : Infinity;
    if (k % 256 === 255) run.report({ done: k / distances.length });
    await clock.breathe();
  }
  return distances;
}

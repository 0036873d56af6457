import { SolverError } from "@quantile-io/core";
import { isTrivial } from "@quantile-io/geometry/internal";
import { quorumRadius } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { type Evidence, isInlier } from "../result/verify.js";
import { ForwardSolver } from "./optima.js";

/** As `verifyFace`, where each observation's face is the cost's optimum under its own limits. */
export async function verifyCost(
  run: Run,
  cost: Float64Array,
  given: number | undefined,
): Promise<Evidence | undefined> {
  const { problem } = run;
  if (problem.regions.every((region) => !region || isTrivial(region, cost))) return undefined;
  if (!run.costs.includes(cost)) return undefined;
  const optima = await run.withOracle((oracle) => new ForwardSolver(run, oracle).solveAll(cost, { certify: true }));
  const { distances, sizes, faces } = optima!;
  const radius = given ?? quorumRadius(problem, distances);
  const inliers = [...distances.keys()].filter((k) => isInlier(problem, k, distances[k]!, radius));
  if (inliers.length < problem.quorum) {
    throw new SolverError(
      `the cost that ${run.settings.method} found has ${inliers.length} supporters, and needs ${problem.quorum}`,
    );
  }

  const own = new Array<(typeof faces)[number]>(distances.length).fill(undefined);
  const holders = new Int32Array(problem.reference.inequalities);
  let size = problem.dimension;
  for (const k of inliers) {
    own[k] = faces[k]!;
    for (const row of faces[k]!) holders[row]!++;
    size = Math.min(size, sizes[k]!);
  }
  const tight = [...holders.keys()].filter((row) => holders[row] === inliers.length);
  return { tight, size, distances, radius, cost, own };
}

import { SolverError } from "@quantile-io/core";
import { Clock, signOf } from "@quantile-io/core/internal";
import type { Face } from "@quantile-io/geometry/internal";
import { inliersOf, isInlier } from "../document/measure.js";
import type { Evidence } from "../document/verify.js";
import { Backend } from "../forward/backend.js";
import { Dataset } from "../forward/dataset.js";
import { quorumRadius } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { votesOf } from "../problem/votes.js";
import { type Measured, Optima } from "./optima.js";

/**
 * What every observation's measure says of a fit. Without a radius, the quorum's is used. `undefined` where no quorum
 * lies within it. `isLeading` picks the rows whose faces make up the fit's own.
 */
export function evidenceOf(
  run: Run,
  measured: readonly Measured[],
  cost: Float64Array,
  given: number | undefined,
  isLeading = (_: number) => true,
): Evidence | undefined {
  const { problem } = run;
  const distances = Float64Array.from(measured, ({ distance }) => distance);
  const radius = given ?? quorumRadius(problem, distances);
  const inliers = inliersOf(problem, distances, radius);
  if (votesOf(problem, inliers) < problem.quorum) return undefined;
  const size = inliers.reduce((least, k) => Math.min(least, measured[k]!.size ?? least), problem.dimension);
  if (!measured[inliers[0]!]!.face) return { tight: [], size, distances, radius, cost };
  const own = measured.map(({ face, distance }, k) => (isInlier(problem, k, distance, radius) ? face : undefined));
  return { tight: sharedBy(own.filter((_, k) => isLeading(k))), size, distances, radius, cost, own };
}

/** The constraints that are tight on each of the faces. */
export function sharedBy(faces: readonly (Face | undefined)[]): Face {
  const known = faces.filter((face) => face !== undefined);
  const holders = new Map<number, number>();
  for (const face of known) for (const row of face) holders.set(row, (holders.get(row) ?? 0) + 1);
  return (known[0] ?? []).filter((row) => holders.get(row) === known.length);
}

/** A cost of the frame, to be minimised, as weights. */
export function weightsOfFramed({ model, problem }: Run, cost: Float64Array): Float64Array {
  return problem.frame.scale.map((scale, j) => (signOf(model) * cost[j]!) / scale);
}

/** As `verifyFace`, where each observation's face is the cost's optimum under its own limits. */
export async function verifyCost(
  run: Run,
  cost: Float64Array,
  given: number | undefined,
): Promise<Evidence | undefined> {
  if (!run.costs.includes(cost)) return undefined;
  const dataset = new Dataset(run.model, run.observations, { relax: true });
  const optima = new Optima(run, dataset, new Backend(run.solver));
  const measured = await optima.measure([...run.observations.keys()], weightsOfFramed(run, cost), new Clock());
  if (measured.every(({ distance }) => distance === Infinity)) return undefined;
  const evidence = evidenceOf(run, measured, cost, given);
  if (!evidence)
    throw new SolverError(`the cost that ${run.settings.method} found has too few supporters for a quorum`);
  return evidence;
}

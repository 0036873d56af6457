import { SolverError } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { dualNorm } from "../linear/norms.js";
import { tolerances } from "../linear/tolerances.js";
import type { Region } from "../polyhedron/region.js";
import { RegionProgram } from "../polyhedron/region-program.js";

/**
 * One optimum of a cost in the frame, and rows whose tightness picks out all of them (their closure is the rest).
 * `null` where the region is empty or the cost unbounded.
 */
export async function optimumOf(
  region: Region,
  cost: Float64Array,
  solver: Solver,
  clock?: Clock,
): Promise<{ point: Float64Array; face: number[] } | null> {
  const length = dualNorm(cost, "2") || 1;
  const program = new RegionProgram(solver, region, true);
  const answer = await program
    .minimise(
      cost.map((value) => value / length),
      clock,
    )
    .finally(() => program.dispose());
  if (answer.status === "stopped") throw new SolverError(`${solver.name} stopped before it found an optimum`);
  if (answer.status !== "optimal") return null;
  const face = [...region.normals.keys()].filter(
    (row) => row < region.inequalities && answer.duals![row]! > tolerances.rank,
  );
  return { point: answer.point, face };
}

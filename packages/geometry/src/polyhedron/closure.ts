import { SolverError } from "@quantile-io/core";
import type { Solver } from "@quantile-io/solver";
import { openSession, solveVerified } from "@quantile-io/solver/internal";
import { tolerances } from "../linear/tolerances.js";
import { type Face, faceProgram, type Region, slackAt } from "./region.js";

/**
 * Every inequality that is tight on the whole face, or `null` where the face is empty. From the rows tight at one point,
 * it maximises their slacks, each counted up to 1, and repeats on the rows that stayed tight until none comes loose.
 */
export async function closureByProgram(region: Region, face: Face, solver: Solver): Promise<number[] | null> {
  const { width } = region;
  const stated = new Set(face);
  const plain = faceProgram(region, face, new Float64Array(width));
  const first = await solveVerified(solver, plain);
  if (first.status === "infeasible") return null;
  if (first.status !== "optimal") throw new SolverError(`${solver.name} could not find a point of a face`);
  const open = [...region.normals.keys()].filter(
    (row) => row < region.inequalities && !stated.has(row) && slackAt(region, row, first.x) < tolerances.slack,
  );
  const rows = [...plain.rows];
  open.forEach((row, t) => {
    const { columns, values } = region.normals[row]!;
    rows[row] = { ...rows[row]!, columns: [...columns, width + t], values: [...values, -1] };
  });
  const cost = new Float64Array(width + open.length).fill(-1, width);
  const lower = new Float64Array(cost.length).fill(-Infinity, 0, width);
  const upper = new Float64Array(cost.length).fill(Infinity, 0, width).fill(1, width);
  const session = openSession(solver, { cost, lower, upper, rows });
  try {
    for (let tight = [...open.keys()]; ; ) {
      const answer = await session.solve();
      if (answer.status !== "optimal")
        throw new SolverError(`${solver.name} could not find a face's tight constraints`);
      const still = tight.filter((t) => slackAt(region, open[t]!, answer.x) < tolerances.slack);
      if (still.length === tight.length || still.length === 0)
        return [...stated, ...still.map((t) => open[t]!)].sort((a, b) => a - b);
      tight = still;
      const next = new Float64Array(cost.length);
      for (const t of tight) next[width + t] = -1;
      session.setCost(next);
    }
  } finally {
    session.dispose();
  }
}

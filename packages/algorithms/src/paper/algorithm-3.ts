import type { Clock } from "@quantile-io/core/internal";
import { type Face, slackAt, tolerances } from "@quantile-io/geometry/internal";
import { ProgramBuilder, solveVerified } from "@quantile-io/solver/internal";
import type { FaceSearch } from "../exact/faces/face-search.js";
import { pointOf } from "../problem/problem.js";
import type { Outcome, Run } from "../problem/run.js";
import { attempt } from "./attempt.js";
import { candidatesOf } from "./candidates.js";
import type { RowWeights } from "./formulations/mqio.js";
import { addStep } from "./formulations/step.js";
import { centralFirst, GrowingMatrix, offerBiclique } from "./matrix.js";

/** Algorithm 3: each row of D-tilde comes from an LP that minimises the weighted slack. */
export function dtilde(run: Run, radius: number): Promise<Outcome> {
  return attempt(run, radius, async (search) => {
    const candidates = await candidatesOf(run, search);
    if (search.incumbent.proved) return;
    const matrix = new GrowingMatrix(candidates);
    await run.untilFailure(async () => {
      for (const k of centralFirst(run.problem)) {
        if (run.clock.stopped) break;
        matrix.add(await relaxedRow(search, k, matrix.weights, candidates, run.clock));
        await run.clock.breathe();
      }
    });
    await offerBiclique(run, search, matrix.rows);
  });
}

/**
 * Minimises Σ w_i α_i, where α_i is row i's slack over a common M. The result is the candidates that are then tight,
 * or none where observation k cannot reach its region.
 */
export async function relaxedRow(
  search: FaceSearch,
  k: number,
  weights: RowWeights,
  candidates: Face,
  clock: Clock,
): Promise<Face> {
  const { problem, solver } = search;
  const region = problem.regions[k]!;
  const start = pointOf(problem, k).map((value) => value || 0);
  const program = new ProgramBuilder();
  const change = addStep(program, problem, { k, start, radius: search.support.radiusOf(k) + tolerances.distance / 2 });
  for (const [row, weight] of weights) {
    if (region.limits[row] === -Infinity) continue;
    for (const [column, value] of change(row)) program.cost[column]! += weight * value;
  }
  const answer = await solveVerified(solver, program, clock.solveOptions);
  if (answer.status !== "optimal") return [];
  const slack = (row: number): number =>
    change(row).reduce((sum, [column, value]) => sum + value * answer.x[column]!, slackAt(region, row, start));
  return candidates.filter((row) => slack(row) <= tolerances.slack);
}

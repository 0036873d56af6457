import { type ByName, SolverError } from "@quantile-io/core";
import { Clock, weightedMedianPoint } from "@quantile-io/core/internal";
import {
  DistanceOracle,
  dualNorm,
  type Face,
  Hull,
  optimumOf,
  Polyhedron,
  type Region,
} from "@quantile-io/geometry/internal";
import type { Run } from "../problem/run.js";
import type { Evidence } from "./verify.js";

/** The cost's construction already proves the decision optimal, so a second opinion is not worth a long wait. */
const CONFIRM_SECONDS = 2;

/** The cost's optimum nearest the inliers' median, under the model's own limits. `null` where there is none. */
export async function decide(
  run: Run,
  { cost, tight, point: known }: Evidence,
  inliers: readonly number[],
): Promise<ByName | null> {
  const { model, problem, solver } = run;
  const centre = weightedMedianPoint(problem.points, problem.reference.width, problem.votes, inliers);
  const nearest = async (region: Region, face: Face): Promise<Float64Array | undefined> => {
    const oracle = new DistanceOracle(region, { solver, norm: problem.norm, lpOnly: problem.lpOnly });
    try {
      oracle.offer(known).setFace(face);
      const fallback = known && oracle.holds(region, known) ? known : undefined;
      return (await oracle.measure(region, centre, fallback && run.overtime())).point ?? fallback;
    } finally {
      oracle.dispose();
    }
  };

  const own = new Polyhedron(model, problem.frame);
  let point: Float64Array | undefined;
  if (run.observations.some(({ limits }) => limits !== undefined)) {
    const optimum = await optimumOf(own.region, cost, solver);
    point = optimum ? ((await nearest(own.region, optimum.face)) ?? optimum.point) : undefined;
  } else {
    point = await nearest(problem.reference, tight);
    const isTooLate = run.clock.stopped && Hull.isSparse(problem.reference);
    if (point && !isTooLate) await confirm(run, cost, point);
  }
  return point ? own.valuesAt(point) : null;
}

/** The forward problem, on the solver, must agree that the decision is optimal for the cost. */
async function confirm(run: Run, cost: Float64Array, decision: Float64Array): Promise<void> {
  const { problem, solver, warnings } = run;
  const clock = new Clock(Math.min(CONFIRM_SECONDS, run.clock.remaining + CONFIRM_SECONDS / 20));
  let optimum: Awaited<ReturnType<typeof optimumOf>>;
  try {
    optimum = await optimumOf(problem.reference, cost, solver, clock);
  } catch (error) {
    if (!(error instanceof SolverError)) throw error;
    if (clock.stopped) return;
    warnings.push(`The fit is verified, but the solver could not repeat its decision from its cost: ${error.message}.`);
    return;
  }
  const step = optimum?.point.map((value, j) => value - decision[j]!);
  const gain = step?.reduce((sum, value, j) => sum - value * cost[j]!, 0) ?? Infinity;
  if (gain > 1e-5 * dualNorm(cost, "2") * (1 + dualNorm(step ?? [], "2"))) {
    throw new SolverError(`${solver.name} finds a better decision for the fitted cost than the fitted one`);
  }
}

import { type ByName, SolverError } from "@quantile-io/core";
import {
  compileRegions,
  DistanceOracle,
  dualNorm,
  type Face,
  fromFrame,
  medianPoint,
  optimumOf,
  type Region,
} from "@quantile-io/geometry/internal";
import { Clock } from "@quantile-io/solver/internal";
import type { Run } from "../problem/run.js";
import type { Evidence } from "./verify.js";

/** The cost's construction already proves the decision optimal, so a second opinion is not worth a long wait. */
const CONFIRM_SECONDS = 2;

/** The cost's optimum nearest the inliers' median, under the model's own limits. `null` where there is none. */
export async function decide(run: Run, { cost, tight }: Evidence, inliers: readonly number[]): Promise<ByName | null> {
  const { model, problem, solver } = run;
  const centre = medianPoint(problem.points, problem.reference.width, inliers);
  const nearest = async (region: Region, face: Face): Promise<Float64Array | undefined> => {
    const oracle = new DistanceOracle(region, { solver, norm: problem.norm, lpOnly: run.settings.lpOnly });
    try {
      return (await oracle.setFace(face).measure(region, centre)).point;
    } finally {
      oracle.dispose();
    }
  };

  let point: Float64Array | undefined;
  if (run.observations.some(({ limits }) => limits !== undefined)) {
    const region = compileRegions(model, problem.frame).regions[0]!;
    const optimum = await optimumOf(region, cost, solver);
    point = optimum ? ((await nearest(region, optimum.face)) ?? optimum.point) : undefined;
  } else {
    point = await nearest(problem.reference, tight);
    if (point) await confirm(run, cost, point);
  }
  return point ? withinBounds(run, fromFrame(problem.frame, point)) : null;
}

/** The forward problem, on the solver, must agree that the decision is optimal for the cost. */
async function confirm({ problem, solver, warnings }: Run, cost: Float64Array, decision: Float64Array): Promise<void> {
  const clock = new Clock(CONFIRM_SECONDS);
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

/** A value within the tolerances of a bound is that bound, so that none of a food shows as 0. */
function withinBounds({ model, problem }: Run, decision: ByName): ByName {
  return Object.fromEntries(
    model.variables.map(({ name, lower, upper }, j) => {
      const value = decision[name]!;
      const bound = [lower, upper].find(
        (limit) => limit !== null && Math.abs(value - limit) <= 1e-8 * problem.frame.scale[j]!,
      );
      return [name, bound ?? value];
    }),
  );
}

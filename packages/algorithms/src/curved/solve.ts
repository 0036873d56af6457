// The forward problem for a model whose objective has squares.

import { entry, InputError, type Model } from "@quantile-io/core";
import {
  Clock,
  checkModel,
  quadraticTerms,
  significant,
  signOf,
  withLinearObjective,
} from "@quantile-io/core/internal";
import { type SolveModelOptions, type SolveResult, solve } from "@quantile-io/geometry";
import { refuseIntegers } from "@quantile-io/geometry/internal";
import { Quadratic, QuadraticSolver, type Region, regionsOf, spreadToPeers } from "@quantile-io/smooth/internal";
import { Confirmer } from "../predict/curved/confirmed.js";

/** Each try measures the variables in the sizes that the one before found. */
const TRIES = 3;
/** A variable's size shrinks by at most this factor from one try to the next. */
const SHRINK = 1e-3;

/** `solve` for a separable convex objective. Any other with squares is refused. */
export async function solveCurved(model: Model, options: SolveModelOptions): Promise<SolveResult> {
  checkModel(model);
  const cost = costOf(model);
  refuseIntegers(model, options.relax);
  const clock = new Clock(options.timeLimit, options.signal);
  const solving = (): SolveModelOptions => ({
    ...options,
    ...(options.timeLimit && { timeLimit: clock.timeLimitFor() }),
  });
  const any = await solve(withLinearObjective(model, {}), solving());
  if (any.status !== "optimal") return any;
  // A square grows faster than any line falls, so the cost falls without end only where the squared variables stay.
  const variables = model.variables.map((variable, j) =>
    cost.curvature[j]! > 0 ? { ...variable, lower: 0, upper: 0 } : recessive(variable),
  );
  const rays = withLinearObjective(
    { ...model, variables, constraints: model.constraints.map(recessive) },
    model.objective,
  );
  const ray = await solve(rays, solving());
  if (ray.status !== "optimal") return ray;

  const region = regionsOf(model)(undefined);
  let sizes = firstSizes(
    region,
    Float64Array.from(model.variables, ({ name }) => any.decision[name]!),
    cost,
  );
  for (let tries = 1; ; tries++) {
    const { x } = new QuadraticSolver([region], sizes).solve(region, cost);
    // A variable that rests at 0 shows no size, and takes that of its peers.
    const shown = x.map((value, j) => (value === 0 ? 0 : Math.max(Math.abs(value), SHRINK * sizes[j]!)));
    const isScaled = shown.every((size, j) => size === 0 || (SHRINK * sizes[j]! < size && size < sizes[j]! / SHRINK));
    const confirmer = new Confirmer(model, sizes, options.solver);
    try {
      const isOptimal =
        (isScaled || tries === TRIES) &&
        (await confirmer.isOptimal({ limits: undefined, region, cost }, x, clock.solveOptions));
      if (isOptimal === "stopped" || (!isOptimal && clock.stopped)) return { status: "stopped" };
      if (isOptimal) {
        const decision = Object.fromEntries(model.variables.map(({ name }, j) => [name, significant(x[j]!)]));
        return {
          status: "optimal",
          objective: significant(signOf(model) * cost.value(x) + (model.objectiveConstant ?? 0)),
          decision,
        };
      }
      if (tries === TRIES) return await confirmer.refusal(undefined, clock.solveOptions);
    } finally {
      confirmer.dispose();
    }
    spreadToPeers(region.matrix, shown);
    sizes = shown.map((size, j) => size || sizes[j]!);
  }
}

/** The directions in which a limited item may go on without end. */
function recessive<T extends Model["variables"][number]>(item: T): T {
  return { ...item, lower: item.lower === null ? null : 0, upper: item.upper === null ? null : 0 };
}

function costOf(model: Model): Quadratic {
  const sign = signOf(model);
  const squares = new Map<string, number>();
  for (const { first, second, coefficient } of quadraticTerms(model)) {
    const refuse = (reason: string): never => {
      throw new InputError(reason, { input: "model" });
    };
    if (first !== second)
      refuse(`the objective has "${first}" times "${second}", and only squares of single variables can be solved`);
    if (sign * coefficient < 0)
      refuse(
        `the square of "${first}" has the coefficient ${coefficient}, and only a ${sign > 0 ? "positive" : "negative"} one can be ${model.sense.replace("ize", "ised")}`,
      );
    squares.set(first, 2 * sign * coefficient);
  }
  return new Quadratic(
    Float64Array.from(model.variables, ({ name }) => sign * (entry(model.objective, name) ?? 0)),
    Float64Array.from(model.variables, ({ name }) => squares.get(name) ?? 0),
  );
}

/** From a feasible point, from where each square alone would put its variable, and from the variables' peers. */
function firstSizes(
  { matrix, lower, upper }: Region,
  feasible: Float64Array,
  { linear, curvature }: Quadratic,
): Float64Array {
  const sizes = feasible.map((value, j) => {
    const ideal = curvature[j]! > 0 ? Math.min(Math.max(-linear[j]! / curvature[j]!, lower[j]!), upper[j]!) : 0;
    return Math.abs(value) || Math.abs(ideal);
  });
  spreadToPeers(matrix, sizes);
  return sizes.map((size) => size || 1);
}

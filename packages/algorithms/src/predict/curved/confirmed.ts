// For a convex cost, x is optimal exactly when it is optimal for the linear cost that is the gradient at x. So one linear
// program on the backend confirms what the central path found.
import { applyLimits, type Limits, type Model, SolverError } from "@quantile-io/core";
import { dot, inner, withLinearObjective } from "@quantile-io/core/internal";
import { type SolveResult, solve } from "@quantile-io/geometry";
import { ForwardModel, WarmForward } from "@quantile-io/geometry/internal";
import type { Quadratic, Region } from "@quantile-io/smooth/internal";
import type { SolveOptions, Solver } from "@quantile-io/solver";

/** A constraint may be missed by this share of its terms' size. */
const FEASIBLE = 1e-8;
/** The best decision nearby may be better by this share of what the cost changes over the variables' sizes. */
const OPTIMAL = 1e-6;

export type Refusal = Exclude<SolveResult, { status: "optimal" }>;

export class Confirmer {
  private readonly compiled: ForwardModel;
  private readonly forward: WarmForward;

  /** `sizes` has each variable's usual size. */
  constructor(
    private readonly model: Model,
    private readonly sizes: Float64Array,
    private readonly solver: Solver,
  ) {
    this.compiled = new ForwardModel(model, { relax: true, units: sizes });
    this.forward = new WarmForward(solver);
  }

  /** Whether `x` keeps the limits, and no decision near it is better. For a convex cost, none farther away is then either. */
  async isOptimal(
    { limits, region, cost }: { limits: Limits | undefined; region: Region; cost: Quadratic },
    x: Float64Array,
    options: SolveOptions,
  ): Promise<boolean | "stopped"> {
    const { sizes } = this;
    if (!isWithin(region, x, sizes)) return false;
    const z = x.map((value, j) => value / sizes[j]!);
    const gradient = x.map((value, j) => (cost.linear[j]! + cost.curvature[j]! * value) * sizes[j]!);
    const scale = sizes.reduce((sum, size, j) => sum + Math.abs(gradient[j]!) + cost.curvature[j]! * size ** 2, 0);
    const instance = this.compiled.under(limits);
    const lower = instance.lower.map((limit, j) => Math.max(limit, z[j]! - 1));
    const upper = instance.upper.map((limit, j) => Math.min(limit, z[j]! + 1));
    // What is left of a slope of 0 is rounding error, which would only trouble the backend.
    const slopes = gradient.map((slope) => (Math.abs(slope) < (1e-3 * OPTIMAL * scale) / z.length ? 0 : slope));
    const answer = await this.forward.solve({ ...instance, lower, upper }, slopes, options);
    if (answer.status === "stopped") return "stopped";
    return answer.status === "optimal" && inner(gradient, z) - inner(gradient, answer.x) <= OPTIMAL * scale;
  }

  /** Why there is no optimum under these limits. Where the backend finds no reason, it throws. */
  async refusal(limits: Limits | undefined, options: SolveOptions): Promise<Refusal> {
    const { model, solver } = this;
    const any = await solve(withLinearObjective(applyLimits(model, limits), {}), { ...options, solver, relax: true });
    if (any.status !== "optimal") return any;
    throw new SolverError(`${solver.name} could not confirm the optimum of the curved cost`);
  }

  dispose(): void {
    this.forward.dispose();
  }
}

function isWithin({ matrix, lower, upper }: Region, x: Float64Array, sizes: Float64Array): boolean {
  if (!x.every((value, j) => lower[j]! <= value && value <= upper[j]!)) return false;
  return matrix.every((row, i) => {
    const size = row.columns.reduce((sum, j, t) => sum + Math.abs(row.values[t]!) * (Math.abs(x[j]!) + sizes[j]!), 0);
    const value = dot(row, x);
    return Math.max(lower[x.length + i]! - value, value - upper[x.length + i]!) <= FEASIBLE * size;
  });
}

import { applyLimits, type ByName, type Limits, type Model, SolverError } from "@quantile-io/core";
import { byVariable, inner, significant, vectorOf, withLinearObjective } from "@quantile-io/core/internal";
import { type SolveResult, solve } from "@quantile-io/geometry";
import { ForwardModel, type Instance, WarmForward } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { Neighbourhood, stepped } from "../forward/neighbours.js";

/** Where a decision has no neighbours to be seen, so many perturbed costs look for its alternatives. */
const PERTURBATIONS = 8;

/** Solves one model under one row's limits after another. Costs are in the model's own sense. */
export class Predictor {
  private readonly compiled: ForwardModel;
  private readonly forward: WarmForward;
  private limits: Limits | undefined;
  private instance: Instance;

  constructor(
    readonly model: Model,
    private readonly options: {
      readonly solver: Solver;
      readonly relax: boolean;
      readonly signal: AbortSignal | undefined;
    },
  ) {
    this.compiled = new ForwardModel(model, options);
    this.forward = new WarmForward(options.solver);
    this.instance = this.compiled.under(undefined);
  }

  moveTo(limits: Limits | undefined): void {
    this.limits = limits;
    this.instance = this.compiled.under(limits);
  }

  /** What `solve` gives. Among tied optima a warm start would pick by what came before, so those are solved cold. */
  async solve(cost: Float64Array): Promise<SolveResult> {
    const { model, instance, forward } = this;
    const { signal } = this.options;
    if (instance.integers.length === 0) {
      const minimised = this.minimised(cost);
      const answer = await forward.solve(instance, minimised, { signal, certify: true });
      if (answer.status === "unbounded" || answer.status === "stopped") return { status: answer.status };
      if (answer.status === "optimal" && (await forward.isOnlyOptimum(instance, minimised, answer.x, { signal }))) {
        const x = answer.x.map(significant);
        return { status: "optimal", objective: significant(inner(cost, x)), decision: this.named(x) };
      }
    }
    return solve(withLinearObjective(applyLimits(model, this.limits), this.named(cost)), this.options);
  }

  /** Any optimum, from a warm start. */
  async optimum(cost: Float64Array): Promise<Float64Array | "infeasible" | "unbounded" | "stopped"> {
    const answer = await this.forward.solve(this.instance, this.minimised(cost), { signal: this.options.signal });
    return answer.status === "optimal" ? answer.x.map(significant) : answer.status;
  }

  /** Any optimum of another cost, under limits that are known to allow a decision. */
  async anyOptimum(cost: Float64Array): Promise<Float64Array | "unbounded" | "stopped"> {
    const answer = await this.optimum(cost);
    if (answer !== "infeasible") return answer;
    const { name } = this.options.solver;
    throw new SolverError(`${name} calls the same limits feasible for one cost and infeasible for another`);
  }

  /** The decisions next to a cost's optimum `x`. For a choice among listed options, they are all the others. */
  async alternatives(cost: Float64Array, x: Float64Array, random: () => number): Promise<Float64Array[]> {
    const neighbourhood = new Neighbourhood(this.instance, x);
    let steps = neighbourhood.moves();
    if (steps.length === 0 && this.instance.integers.length === 0 && isSame(x, await this.anyOptimum(cost))) {
      steps = neighbourhood.along(this.forward.edges()).filter(({ isRay }) => !isRay);
    }
    const found: Float64Array[] = steps.map((step) => stepped(x, step).map(significant));
    const size = Math.sqrt(inner(cost, cost) / cost.length);
    for (let tried = 0; tried < PERTURBATIONS && found.length < 2 && x.length > 2; tried++) {
      const other = await this.anyOptimum(cost.map((value) => value + 2 * size * (random() - 0.5)));
      if (typeof other !== "string") found.push(other);
    }
    return found;
  }

  named(values: Float64Array): ByName {
    return byVariable(this.model, values);
  }

  listed(values: ByName): Float64Array {
    return vectorOf(this.model, values);
  }

  /** The cost as one to be minimised. */
  minimised(cost: Float64Array): Float64Array {
    return this.model.sense === "maximize" ? cost.map((value) => -value) : cost;
  }

  dispose(): void {
    this.forward.dispose();
  }
}

/** The variables in which two decisions differ by more than rounding error. */
export function differences(known: Float64Array, other: Float64Array): number[] {
  const noise = 1e-9 * known.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return [...known.keys()].filter((j) => Math.abs(other[j]! - known[j]!) > noise + 1e-7 * Math.abs(other[j]!));
}

export const isSame = (known: Float64Array, other: Float64Array | string): boolean =>
  typeof other !== "string" && differences(known, other).length === 0;

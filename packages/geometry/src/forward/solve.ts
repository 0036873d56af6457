import { type ByName, InputError, type Model, type Side } from "@quantile-io/core";
import { checkModel, checkTimeLimit, entry, significant } from "@quantile-io/core/internal";
import type { Program, Solver } from "@quantile-io/solver";
import { checkSolver, solveVerified } from "@quantile-io/solver/internal";
import { findConflict } from "../polyhedron/conflict.js";
import { plainFrame } from "../polyhedron/frame.js";
import { compileRegions } from "../polyhedron/region.js";

export interface SolveModelOptions {
  readonly solver: Solver;
  /** Treats integer variables as continuous. Without it they are refused. */
  readonly relax?: boolean;
  /** In seconds. Default: none. */
  readonly timeLimit?: number;
  readonly signal?: AbortSignal;
}

export type SolveResult =
  | { readonly status: "optimal"; readonly objective: number; readonly decision: ByName }
  | { readonly status: "infeasible" /** A few limits that cannot all hold. */; readonly conflict: readonly Side[] }
  | { readonly status: "unbounded" }
  | { readonly status: "stopped" };

/** The forward problem: the best decision under the model's own objective. */
export async function solve(model: Model, options: SolveModelOptions): Promise<SolveResult> {
  const { solver, relax, timeLimit, signal } = { ...options };
  checkModel(model);
  checkSolver(solver);
  checkTimeLimit(timeLimit);
  refuseIntegers(model, relax);
  const answer = await solveVerified(solver, forwardProgram(model), { timeLimit, signal, certify: true });
  if (answer.status === "infeasible") {
    const { regions, sides } = compileRegions(model, plainFrame(model));
    return { status: "infeasible", conflict: await findConflict(regions[0]!, sides, solver) };
  }
  if (answer.status !== "optimal") return { status: answer.status };
  const values = model.variables.map(({ name }, j) => [name, significant(answer.x[j]!)] as const);
  const total = values.reduce((sum, [name, value]) => sum + (entry(model.objective, name) ?? 0) * value, 0);
  return {
    status: "optimal",
    objective: significant(total + (model.objectiveConstant ?? 0)),
    decision: Object.fromEntries(values),
  };
}

/** The model as a minimisation. The cost and each row are brought near size 1, which solvers' tolerances assume. */
export function forwardProgram(model: Model): Program {
  const columnOf = new Map(model.variables.map(({ name }, j) => [name, j]));
  const objective = model.variables.map(({ name }) => entry(model.objective, name) ?? 0);
  const factor = (model.sense === "maximize" ? -1 : 1) * balance(objective);
  return {
    cost: objective.map((value) => value * factor),
    lower: model.variables.map(({ lower }) => lower ?? -Infinity),
    upper: model.variables.map(({ upper }) => upper ?? Infinity),
    rows: model.constraints.map(({ coefficients, lower, upper }) => {
      const terms = Object.entries(coefficients).filter(([, value]) => value !== 0);
      const weight = balance(terms.map(([, value]) => value));
      return {
        columns: terms.map(([name]) => columnOf.get(name)!),
        values: terms.map(([, value]) => value * weight),
        lower: (lower ?? -Infinity) * weight,
        upper: (upper ?? Infinity) * weight,
      };
    }),
  };
}

/** A power of two, so that scaling is exact, which centres the values' magnitudes on 1. */
function balance(values: readonly number[]): number {
  const exponents = values.filter((value) => value !== 0).map((value) => Math.log2(Math.abs(value)));
  if (exponents.length === 0) return 1;
  const largest = Math.max(...exponents);
  return 2 ** -Math.round((Math.max(Math.min(...exponents), largest - 40) + largest) / 2);
}

export function refuseIntegers(model: Model, relax: boolean | undefined): void {
  const integer = model.variables.find((variable) => variable.integer);
  if (!integer || relax) return;
  throw new InputError(
    `"${integer.name}" is an integer variable, and qio handles linear programs; use \`relax\` to treat it as continuous`,
    { input: "model" },
  );
}

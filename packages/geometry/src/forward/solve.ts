import { type ByName, InputError, type Model, type Side } from "@quantile-io/core";
import { checkModel, checkTimeLimit, entry, significant } from "@quantile-io/core/internal";
import type { Program, Solver } from "@quantile-io/solver";
import { checkSolver, solveVerified } from "@quantile-io/solver/internal";
import { findConflict } from "../polyhedron/conflict.js";
import { plainFrame } from "../polyhedron/frame.js";
import { compileRegions } from "../polyhedron/region.js";

export interface SolveModelOptions {
  readonly solver: Solver;
  /** Treats integer variables as continuous. */
  readonly relax?: boolean;
  /** In seconds. Default: none. */
  readonly timeLimit?: number;
  readonly signal?: AbortSignal;
}

export type SolveResult = (
  | { readonly status: "optimal"; readonly objective: number; readonly decision: ByName }
  | {
      readonly status: "infeasible";
      /** A few limits that cannot all hold. Empty where all can hold, though not in whole numbers. */
      readonly conflict: readonly Side[];
    }
  | { readonly status: "unbounded" }
  | {
      readonly status: "stopped";
      /** For an integer model: the best decision so far, which is feasible but not proved optimal. */
      readonly decision?: ByName;
      readonly objective?: number;
      /** For an integer model: no decision has a better objective than this. */
      readonly bound?: number;
    }
) & {
  /** Present where the answer rests on a solver's search that cannot be trusted with this model. */
  readonly warnings?: readonly string[];
};

/** The forward problem: the best decision under the model's own objective. */
export async function solve(model: Model, options: SolveModelOptions): Promise<SolveResult> {
  const { solver, relax, timeLimit, signal } = { ...options };
  checkModel(model);
  checkSolver(solver);
  checkTimeLimit(timeLimit);
  const program = forwardProgram(model, { whole: !relax });
  const answer = await solveVerified(solver, program, { timeLimit, signal, certify: true });
  const warnings = answer.doubt ? { warnings: [answer.doubt] } : {};
  switch (answer.status) {
    case "optimal":
      return { status: "optimal", ...outcomeAt(model, answer.x), ...warnings };
    case "infeasible": {
      const { regions, sides } = compileRegions(model, plainFrame(model));
      const conflict = await findConflict(regions[0]!, sides, solver);
      return { status: "infeasible", conflict, ...(conflict.length === 0 && warnings) };
    }
    case "unbounded":
      return { status: "unbounded" };
    case "stopped": {
      if (!program.integers?.length) return { status: "stopped" };
      const bound = answer.bound === undefined ? {} : { bound: inModelUnits(model, answer.bound) };
      return { status: "stopped", ...(answer.x && outcomeAt(model, answer.x)), ...bound, ...warnings };
    }
  }
}

function outcomeAt(model: Model, x: Float64Array): { objective: number; decision: ByName } {
  const values = model.variables.map(({ name }, j) => [name, significant(x[j]!)] as const);
  const total = values.reduce((sum, [name, value]) => sum + (entry(model.objective, name) ?? 0) * value, 0);
  return { objective: significant(total + (model.objectiveConstant ?? 0)), decision: Object.fromEntries(values) };
}

function inModelUnits(model: Model, objective: number): number {
  return significant(objective / costFactor(model) + (model.objectiveConstant ?? 0));
}

function costFactor({ sense, objective }: Model): number {
  return (sense === "maximize" ? -1 : 1) * balance(Object.values(objective));
}

/**
 * The model as a minimisation, which is linear unless `whole` keeps its integers. The cost and each row are brought near
 * size 1, which solvers' tolerances assume. A row with integers is never shrunk, so that a miss by one unit still shows.
 */
export function forwardProgram(model: Model, { whole = false }: { readonly whole?: boolean } = {}): Program {
  const { variables } = model;
  const columnOf = new Map(variables.map(({ name }, j) => [name, j]));
  const isInteger = (j: number): boolean => whole && variables[j]!.integer === true;
  const factor = costFactor(model);
  return {
    cost: variables.map(({ name }) => (entry(model.objective, name) ?? 0) * factor),
    lower: variables.map(({ lower }) => lower ?? -Infinity),
    upper: variables.map(({ upper }) => upper ?? Infinity),
    rows: model.constraints.map(({ coefficients, lower, upper }) => {
      const terms = Object.entries(coefficients).filter(([, value]) => value !== 0);
      const columns = terms.map(([name]) => columnOf.get(name)!);
      const weight = Math.max(balance(terms.map(([, value]) => value)), columns.some(isInteger) ? 1 : 0);
      return {
        columns,
        values: terms.map(([, value]) => value * weight),
        lower: (lower ?? -Infinity) * weight,
        upper: (upper ?? Infinity) * weight,
      };
    }),
    integers: [...variables.keys()].filter(isInteger),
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
    `"${integer.name}" is an integer variable, and this needs a linear program; use \`relax\` to treat it as continuous`,
    { input: "model" },
  );
}

import { type ByName, InputError, type Model, type Side } from "@quantile-io/core";
import {
  Clock,
  checkModel,
  checkTimeLimit,
  entry,
  quadraticTerms,
  significant,
  signOf,
  warnOfUnknownOptions,
} from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver, solveVerified } from "@quantile-io/solver/internal";
import { compileRegions } from "../polyhedron/compile-regions.js";
import { findConflict } from "../polyhedron/conflict.js";
import { plainFrame } from "../polyhedron/frame.js";
import { balance, ForwardModel, programOf } from "./forward-model.js";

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
  warnOfUnknownOptions("solve", options, ["solver", "relax", "timeLimit", "signal"]);
  const { solver, relax, timeLimit, signal } = { ...options };
  checkModel(model);
  checkSolver(solver);
  checkTimeLimit(timeLimit);
  refuseSquares(model);
  const clock = new Clock(timeLimit, signal);
  const objective = Float64Array.from(model.variables, ({ name }) => entry(model.objective, name) ?? 0);
  const factor = signOf(model) * balance(objective);
  const program = programOf(
    new ForwardModel(model, { relax }).under(undefined),
    objective.map((value) => value * factor),
  );
  const answer = await solveVerified(solver, program, { timeLimit, signal, certify: true });
  const warnings = answer.doubt ? { warnings: [answer.doubt] } : {};
  switch (answer.status) {
    case "optimal":
      return { status: "optimal", ...outcomeAt(model, answer.x), ...warnings };
    case "infeasible": {
      const { regions, sides } = compileRegions(model, plainFrame(model));
      const conflict = await findConflict(regions[0]!, sides, solver, clock);
      return { status: "infeasible", conflict, ...(conflict.length === 0 && warnings) };
    }
    case "unbounded":
      return { status: "unbounded" };
    case "stopped": {
      if (!program.integers?.length) return { status: "stopped" };
      const bound =
        answer.bound === undefined
          ? {}
          : { bound: significant(answer.bound / factor + (model.objectiveConstant ?? 0)) };
      return { status: "stopped", ...(answer.x && outcomeAt(model, answer.x)), ...bound, ...warnings };
    }
  }
}

function refuseSquares(model: Model): void {
  const [term] = quadraticTerms(model);
  if (!term) return;
  const found = term.first === term.second ? `the square of "${term.first}"` : `"${term.first}" times "${term.second}"`;
  throw new InputError(`the objective is quadratic, with ${found}, and this solves only a linear one`, {
    input: "model",
  });
}

function outcomeAt(model: Model, x: Float64Array): { objective: number; decision: ByName } {
  const values = model.variables.map(({ name }, j) => [name, significant(x[j]!)] as const);
  const total = values.reduce((sum, [name, value]) => sum + (entry(model.objective, name) ?? 0) * value, 0);
  return { objective: significant(total + (model.objectiveConstant ?? 0)), decision: Object.fromEntries(values) };
}

export function refuseIntegers(model: Model, relax: boolean | undefined): void {
  const integer = model.variables.find((variable) => variable.integer);
  if (!integer || relax) return;
  throw new InputError(
    `"${integer.name}" is an integer variable, and this needs a linear program; use \`relax\` to treat it as continuous`,
    { input: "model" },
  );
}

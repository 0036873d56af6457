import type { Solution } from "./program.js";
import type { Solver, WarmProgram } from "./solver.js";

/** Runs one solve. An answer that comes at once may be passed on at once. */
export type SolveWrapper = (solve: () => Solution | Promise<Solution>) => Solution | Promise<Solution>;

/** The same solver, with each of its solves, cold or warm, passed through `wrapper`. */
export function wrapSolves(solver: Solver, wrapper: SolveWrapper): Solver {
  const wrapped = (warm: WarmProgram): WarmProgram => ({
    setCost: (cost) => warm.setCost(cost),
    setColumnLimits: (lower, upper) => warm.setColumnLimits(lower, upper),
    setRowLimits: (lower, upper) => warm.setRowLimits(lower, upper),
    solve: (options) => wrapper(() => warm.solve(options)),
    edges: warm.edges?.bind(warm),
    dispose: () => warm.dispose(),
  });
  return {
    name: solver.name,
    integers: solver.integers,
    integerRange: solver.integerRange,
    solve: (program, options) => Promise.resolve(wrapper(() => solver.solve(program, options))),
    load: solver.load && ((program) => wrapped(solver.load!(program))),
    dispose: () => solver.dispose?.(),
  };
}

/** The same solver, whose optima come without duals. A session then checks only that they are feasible. */
export function withoutDuals(solver: Solver): Solver {
  const bare = (answer: Solution): Solution =>
    answer?.status === "optimal" ? { status: "optimal", x: answer.x } : answer;
  return wrapSolves(solver, async (solve) => bare(await solve()));
}

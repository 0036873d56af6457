import type { Solution } from "./program.js";
import type { Solver, WarmProgram } from "./solver.js";

/** The same solver, which also counts its solves, warm ones included, and the seconds that they take. */
export function meter(solver: Solver): Solver & { readonly calls: number; readonly seconds: number } {
  let calls = 0;
  let seconds = 0;
  const timed = <Answer extends Solution | Promise<Solution>>(solve: () => Answer): Answer => {
    const began = performance.now();
    const record = (): void => {
      seconds += (performance.now() - began) / 1000;
    };
    calls++;
    let answer: Answer | undefined;
    try {
      answer = solve();
      return answer;
    } finally {
      if (answer instanceof Promise) answer.then(record, record);
      else record();
    }
  };
  const metered = (warm: WarmProgram): WarmProgram => ({
    setCost: (cost) => warm.setCost(cost),
    setColumnLimits: (lower, upper) => warm.setColumnLimits(lower, upper),
    setRowLimits: (lower, upper) => warm.setRowLimits(lower, upper),
    solve: (options) => timed(() => warm.solve(options)),
    edges: warm.edges?.bind(warm),
    dispose: () => warm.dispose(),
  });
  return {
    name: solver.name,
    integers: solver.integers,
    integerRange: solver.integerRange,
    solve: (program, options) => timed(() => solver.solve(program, options)),
    load: solver.load && ((program) => metered(solver.load!(program))),
    dispose: () => solver.dispose?.(),
    get calls() {
      return calls;
    },
    get seconds() {
      return seconds;
    },
  };
}

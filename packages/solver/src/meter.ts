import type { Solution } from "./program.js";
import type { Solver, WarmProgram } from "./solver.js";

interface Readings {
  readonly calls: number;
  /** The calls that ended with an optimum. */
  readonly optima: number;
  readonly seconds: number;
}

/** The same solver, which also counts its solves, warm ones included, and the seconds that they take. */
export function meter(solver: Solver): Solver & Readings {
  let calls = 0;
  let optima = 0;
  let seconds = 0;
  const timed = <Answer extends Solution | Promise<Solution>>(solve: () => Answer): Answer => {
    const began = performance.now();
    const record = (solution?: Solution): void => {
      if (solution?.status === "optimal") optima++;
      seconds += (performance.now() - began) / 1000;
    };
    calls++;
    let answer: Answer | undefined;
    try {
      answer = solve();
      return answer;
    } finally {
      if (answer instanceof Promise) answer.then(record, () => record());
      else record(answer as Solution | undefined);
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
    get optima() {
      return optima;
    },
    get seconds() {
      return seconds;
    },
  };
}

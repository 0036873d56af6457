import type { Solution } from "./program.js";
import type { Solver } from "./solver.js";
import { type SolveWrapper, wrapSolves } from "./wrap-solves.js";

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
  const timed: SolveWrapper = (solve) => {
    const began = performance.now();
    const record = (solution?: Solution): void => {
      if (solution?.status === "optimal") optima++;
      seconds += (performance.now() - began) / 1000;
    };
    calls++;
    let answer: Solution | Promise<Solution> | undefined;
    try {
      answer = solve();
      return answer;
    } finally {
      if (answer instanceof Promise) answer.then(record, () => record());
      else record(answer);
    }
  };
  return {
    ...wrapSolves(solver, timed),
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

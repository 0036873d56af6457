import type { Solver } from "@quantile-io/solver";
import { LoadedProgram } from "./loaded-program.js";
import type { Runtime } from "./runtime.js";

/** A runtime that has not started does so at the first solve. */
export function solverOn(runtime: Runtime): Solver {
  return {
    name: "highs",
    integers: true,
    integerRange: 1e8,
    load: (program) => new LoadedProgram(runtime, program),
    async solve(program, solveOptions) {
      const loaded = new LoadedProgram(runtime, program);
      try {
        return await loaded.solve(solveOptions);
      } finally {
        loaded.dispose();
      }
    },
    dispose: () => runtime.discard(),
  };
}

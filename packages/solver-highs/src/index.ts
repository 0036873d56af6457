import { warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { LoadedProgram } from "./loaded-program.js";
import { type HighsOptions, Runtime } from "./runtime.js";

export type { HighsOptions };

/** HiGHS, with warm starts, duals and rays. It solves on the calling thread. */
export async function highs(options: HighsOptions = {}): Promise<Solver> {
  warnOfUnknownOptions("highs", options, ["locateFile"]);
  const runtime = new Runtime(options);
  await runtime.ready();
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

export default highs;

import { warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { type HighsOptions, Runtime } from "./runtime.js";
import { solverOn } from "./solver.js";

export type { HighsOptions };

/** HiGHS, with warm starts, duals and rays. It solves on the calling thread. */
export async function highs(options: HighsOptions = {}): Promise<Solver> {
  warnOfUnknownOptions("highs", options, ["locateFile"]);
  const runtime = new Runtime(options);
  await runtime.ready();
  return solverOn(runtime);
}

export default highs;

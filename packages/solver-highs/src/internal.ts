// For qio's own packages, which are released together. Nothing here is promised to other callers.
import type { Solver } from "@quantile-io/solver";
import { Runtime } from "./runtime.js";
import { solverOn } from "./solver.js";

/** An adapter that starts HiGHS at its first solve, which a choice among options never asks for. */
export default function highsOnDemand(): Solver {
  return solverOn(new Runtime({}));
}

import { InputError } from "@quantile-io/core";
import type { Solver } from "./solver.js";

export function checkSolver(solver: Solver | undefined): void {
  if (typeof solver?.solve !== "function") {
    throw new InputError("`solver` must be a solver, such as the awaited result of highs()");
  }
}

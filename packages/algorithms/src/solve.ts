import type { Model } from "@quantile-io/core";
import { checkModel, quadraticTerms } from "@quantile-io/core/internal";
import { type SolveModelOptions, type SolveResult, solve } from "@quantile-io/geometry";

/** The best decision under a model's own objective, which may have squares of single variables if it is convex. */
export async function solveModel(model: Model, options: SolveModelOptions): Promise<SolveResult> {
  checkModel(model);
  if (quadraticTerms(model).length === 0) return solve(model, options);
  return (await import("./curved/solve.js")).solveCurved(model, options);
}

import { coneRows, type Region } from "@quantile-io/geometry/internal";
import { type ProgramBuilder, sumOf } from "@quantile-io/solver/internal";
import type { Switches } from "./mqio.js";

/** The least weight of a tight row in a cost that a program takes to be strictly inside a cone; the most is 1. */
export const DEPTH = 1e-3;

/**
 * Adds `cost = Σ λ_i a_i + Σ μ_e a_e` over the tight rows and the equalities, with `depth × v_i <= λ_i <= v_i`, and
 * returns the λ. Where `chosen` is given, it holds only when that binary is 1, and each cost must lie within ±1.
 */
export function addCone(
  program: ProgramBuilder,
  region: Region,
  tight: Switches,
  cost: readonly number[],
  { depth, chosen }: { readonly depth: number; readonly chosen?: number },
): number[] {
  const weights = new Map<number, number>();
  for (const [row, v] of tight) {
    const weight = program.column(0, 1);
    weights.set(row, weight);
    program.atMost([...sumOf([weight]), [v, -1]], 0);
    if (depth > 0) program.atLeast([...sumOf([weight]), [v, -depth]], 0);
  }
  for (const terms of coneRows(program, region, cost, weights)) {
    if (chosen === undefined) program.between(0, terms, 0);
    else {
      program.atMost([...terms, [chosen, 1]], 1);
      program.atLeast([...terms, [chosen, -1]], -1);
    }
  }
  return [...weights.values()];
}

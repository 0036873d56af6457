import { entry } from "@quantile-io/core/internal";
import { type CostOptions, type Region, withEqualities } from "@quantile-io/geometry/internal";
import type { Switches } from "./mqio.js";
import { type ProgramBuilder, sumOf, type Term } from "./program-builder.js";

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
  const balances = cost.map((column): Term[] => [[column, -1]]);
  const addNormal = (row: number, column: number): number => {
    const { columns, values } = region.normals[row]!;
    for (const [t, j] of columns.entries()) balances[j]!.push([column, values[t]!]);
    return column;
  };
  for (const row of withEqualities(region, [])) addNormal(row, program.column(-Infinity, Infinity));
  const weights = Array.from(tight, ([row, v]) => {
    const weight = addNormal(row, program.column(0, 1));
    program.atMost([...sumOf([weight]), [v, -1]], 0);
    if (depth > 0) program.atLeast([...sumOf([weight]), [v, -depth]], 0);
    return weight;
  });
  for (const terms of balances) {
    if (chosen === undefined) program.between(0, terms, 0);
    else {
      program.atMost([...terms, [chosen, 1]], 1);
      program.atLeast([...terms, [chosen, -1]], -1);
    }
  }
  return weights;
}

/** Requires that some positive multiple of the cost meets the cost limits. With a depth of 0, their limit may. */
export function addCostLimits(
  program: ProgramBuilder,
  cost: readonly number[],
  { frame, sense, costLimits }: CostOptions,
  depth: number,
): void {
  const sign = sense === "maximize" ? -1 : 1;
  const sides = costLimits.flatMap(({ coefficients, lower, upper }) => {
    const values = frame.names.map((name, j) => (sign * (entry(coefficients, name) ?? 0)) / frame.scale[j]!);
    const length = Math.hypot(...values) || 1;
    const atLeast = (limit: number | null, side: number) =>
      limit === null
        ? []
        : [{ values: values.map((value) => (side * value) / length), limit: (side * limit) / length }];
    return [...atLeast(lower, 1), ...atLeast(upper, -1)];
  });
  const largest = sides.reduce((most, { limit }) => Math.max(most, Math.abs(limit)), 0) || 1;
  const multiple = program.column(depth, Infinity);
  for (const { values, limit } of sides) {
    const terms: Term[] = [...values.map((value, j): Term => [cost[j]!, value]), [multiple, -limit / largest]];
    program.atLeast(
      terms.filter(([, value]) => value !== 0),
      0,
    );
  }
}

import type { ProgramBuilder, Term } from "@quantile-io/solver/internal";
import { type Region, withEqualities } from "../polyhedron/region.js";

/**
 * The terms of `Σ λ_i a_i + Σ μ_e a_e − cost`, one list for each variable. All are 0 just where the cost is that sum of
 * normals. `weights` gives the column of each inequality's λ, and this adds a free column for each equality's μ.
 */
export function coneRows(
  program: ProgramBuilder,
  region: Region,
  cost: readonly number[],
  weights: ReadonlyMap<number, number>,
): Term[][] {
  const rows = cost.map((column): Term[] => [[column, -1]]);
  const free = withEqualities(region, []).map((row) => [row, program.column(-Infinity, Infinity)] as const);
  for (const [row, column] of [...free, ...weights]) {
    const { columns, values } = region.normals[row]!;
    for (const [t, j] of columns.entries()) rows[j]!.push([column, values[t]!]);
  }
  return rows;
}

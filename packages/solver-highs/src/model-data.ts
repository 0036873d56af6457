import type { Program } from "@quantile-io/solver";
import type { ModelData } from "highs";

export interface Data extends ModelData {
  readonly colCost: Float64Array;
  readonly colLower: Float64Array;
  readonly colUpper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
}

/** A copy of the program in HiGHS's form. */
export function modelData({ cost, lower, upper, rows, integers = [] }: Program): Data {
  const starts = new Int32Array(rows.length + 1);
  for (const [i, row] of rows.entries()) starts[i + 1] = starts[i]! + row.columns.length;
  const indices = new Int32Array(starts[rows.length]!);
  const values = new Float64Array(indices.length);
  for (const [i, row] of rows.entries()) {
    indices.set(row.columns, starts[i]);
    values.set(row.values, starts[i]);
  }
  const integrality = new Int32Array(cost.length);
  for (const column of integers) integrality[column] = 1;
  const size = { numCols: cost.length, numRows: rows.length };
  return {
    ...size,
    colCost: new Float64Array(cost),
    colLower: new Float64Array(lower),
    colUpper: new Float64Array(upper),
    rowLower: new Float64Array(rows.map((row) => row.lower)),
    rowUpper: new Float64Array(rows.map((row) => row.upper)),
    matrix: { format: "csr", ...size, starts, indices, values },
    ...(integers.length > 0 && { integrality }),
  };
}

/** HiGHS drops an entry of the matrix that is no larger. */
export const SMALLEST_ENTRY = 1e-12;

/** The feasibility jump heuristic never looks at the clock. On a million coefficients it runs for several seconds. */
const MOST_JUMP_ENTRIES = 250_000;

export function settings({ integrality, matrix }: Data): Record<string, boolean | number | string> {
  return {
    output_flag: false,
    // Presolve calls some unbounded LPs infeasible, and loses the optimum of some big-M programs.
    presolve: "off",
    small_matrix_value: SMALLEST_ENTRY,
    ...(integrality
      ? {
          mip_feasibility_tolerance: 1e-9,
          mip_rel_gap: 0,
          mip_abs_gap: 1e-7,
          mip_heuristic_run_feasibility_jump: matrix.values.length <= MOST_JUMP_ENTRIES,
        }
      : // Tighter than qio's checks, so that an answer at HiGHS's limit still passes them.
        { primal_feasibility_tolerance: 1e-8, dual_feasibility_tolerance: 1e-9 }),
  };
}

/** Up to this many coefficients, most searches end sooner than HiGHS's heuristics take to run once. */
const MOST_LIGHT_ENTRIES = 2000;

export function suitsLightSearch({ integrality, matrix }: Data): boolean {
  return integrality !== undefined && matrix.values.length <= MOST_LIGHT_ENTRIES;
}

/** The options of a search with few nodes and no costly extras, or else HiGHS's own values for the same options. */
export function effort(level: "light" | "full"): Record<string, boolean | number> {
  const full = level === "full";
  return {
    mip_max_nodes: full ? 2 ** 31 - 1 : 200,
    mip_heuristic_run_feasibility_jump: full,
    mip_heuristic_run_rins: full,
    mip_heuristic_run_rens: full,
    mip_heuristic_run_root_reduced_cost: full,
    mip_detect_symmetry: full,
    mip_allow_cut_separation_at_nodes: full,
    mip_pscost_minreliable: full ? 8 : 0,
  };
}

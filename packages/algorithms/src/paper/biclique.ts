import type { Clock } from "@quantile-io/core/internal";
import type { Face } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { ProgramBuilder, solveVerified, sumOf, type Term } from "@quantile-io/solver/internal";
import { addBit, type Bits, countBits, hasBit, wordsFor } from "../exact/faces/bits.js";
import { type Switches, switchedOn } from "./formulations/mqio.js";

/** A matrix of zeros and ones, and the number of its rows that an all-one submatrix must have. */
export interface Matrix {
  /** Each row as the columns that hold a 1. */
  readonly rows: readonly Face[];
  /** How often each row occurs. Default: once. */
  readonly counts?: readonly number[];
  readonly quorum: number;
}

/** Words of bit sets that the search may read before the program takes over: about a tenth of a second. */
const SEARCH_BUDGET = 10_000_000;

/** Clique(D, θ): the most columns that are 1 in a quorum of rows. */
export async function largestBiclique(matrix: Matrix, solver: Solver, clock: Clock): Promise<Face> {
  const searched = searchBiclique(matrix);
  if (searched.complete || clock.stopped) return searched.columns;
  const solved = await solveBiclique(matrix, solver, clock);
  return solved.length > searched.columns.length ? solved : searched.columns;
}

/** The paper's program: maximise Σ v_i, with Σ u_k >= quorum, and u_k + v_i <= 1 wherever the matrix has a 0. */
function bicliqueProgram(matrix: Matrix): { program: ProgramBuilder; kept: Switches } {
  const { rows, counts, quorum } = matrix;
  const program = new ProgramBuilder();
  const kept = new Map(columnsOf(matrix).map(({ column }) => [column, program.binary(-1)]));
  const chosen = rows.map((ones, k): Term => {
    const u = program.binary();
    for (const [column, v] of kept) if (!ones.includes(column)) program.atMost(sumOf([u, v]), 1);
    return [u, counts?.[k] ?? 1];
  });
  program.atLeast(chosen, quorum);
  return { program, kept };
}

export async function solveBiclique(matrix: Matrix, solver: Solver, clock: Clock): Promise<Face> {
  const { program, kept } = bicliqueProgram(matrix);
  const answer = await solveVerified(solver, program, clock.solveOptions);
  return "x" in answer && answer.x ? switchedOn(kept, answer.x) : [];
}

interface Column {
  readonly column: number;
  /** The rows in play that have a 1 here, and how many they count for. */
  readonly ones: Bits;
  readonly weight: number;
}

/** Branch and bound over columns, the fullest first. It passes over the bicliques that `skip` names. */
export function searchBiclique(
  matrix: Matrix,
  skip: (columns: Face) => boolean = () => false,
): { columns: Face; complete: boolean } {
  const price = matrix.counts ? matrix.rows.length : wordsFor(matrix.rows.length) + 10;
  let best: Face = [];
  let budget = SEARCH_BUDGET;
  const grow = (chosen: Face, open: Column[]): void => {
    if (chosen.length > best.length && !skip(chosen)) best = chosen;
    open.sort((a, b) => b.weight - a.weight || a.column - b.column);
    for (const [at, next] of open.entries()) {
      if (chosen.length + open.length - at <= best.length || budget < 0) return;
      budget -= price * (open.length - at);
      const rest = open.slice(at + 1).map(({ column, ones }) => {
        const both = ones.map((word, t) => word & next.ones[t]!);
        return { column, ones: both, weight: weigh(matrix, both) };
      });
      // A column that costs no row belongs to every largest biclique from here.
      const free = rest.filter(({ weight }) => weight === next.weight).map(({ column }) => column);
      grow(
        [...chosen, next.column, ...free],
        rest.filter(({ weight }) => weight < next.weight && weight >= matrix.quorum),
      );
    }
  };
  grow([], columnsOf(matrix));
  return { columns: best, complete: budget >= 0 };
}

/** The columns that have a quorum on their own. */
function columnsOf(matrix: Matrix): Column[] {
  const columns = new Map<number, Bits>();
  for (const [k, row] of matrix.rows.entries()) {
    for (const column of row) {
      if (!columns.has(column)) columns.set(column, new Int32Array(wordsFor(matrix.rows.length)));
      addBit(columns.get(column)!, k);
    }
  }
  return Array.from(columns, ([column, ones]) => ({ column, ones, weight: weigh(matrix, ones) })).filter(
    ({ weight }) => weight >= matrix.quorum,
  );
}

function weigh({ counts }: Matrix, ones: Bits): number {
  return counts ? counts.reduce((sum, count, k) => (hasBit(ones, k) ? sum + count : sum), 0) : countBits(ones);
}

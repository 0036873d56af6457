import { distanceBetween, type Face } from "@quantile-io/geometry/internal";
import type { FaceSearch } from "../exact/faces/face-search.js";
import { type Problem, pointOf, withRegions } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { withOvertime } from "./attempt.js";
import { largestBiclique, searchBiclique } from "./biclique.js";
import { equalWeights, type RowWeights } from "./formulations/mqio.js";

// What Algorithms 2 and 3 share: the order of the observations, the weights, and the step from a matrix to a face.

/** Multiplications that the ordering may take. Beyond them, distances are summed over an even sample. */
const ORDERING_BUDGET = 50_000_000;
/** How many of a matrix's bicliques are tried where the largest has no allowed cost. */
const MOST_BICLIQUES = 50;

/** The observations by their summed distance to the others, the most central first. */
export function centralFirst(problem: Problem): number[] {
  const everyone = withRegions(problem);
  const stride = Math.ceil((everyone.length ** 2 * (problem.reference.width + 10)) / ORDERING_BUDGET);
  const others = everyone.filter((_, at) => at % stride === 0).map((k) => pointOf(problem, k));
  return everyone
    .map((k) => {
      const point = pointOf(problem, k);
      return { k, sum: others.reduce((sum, other) => sum + distanceBetween(point, other, problem.norm), 0) };
    })
    .sort((a, b) => a.sum - b.sum)
    .map(({ k }) => k);
}

/** A matrix D-bar or D-tilde that is built row by row. */
export class GrowingMatrix {
  readonly rows: Face[] = [];
  private readonly sums = new Map<number, number>();

  constructor(private readonly candidates: Face) {}

  /** The column sums, or all ones while the matrix is zero. The paper's scaling of them changes no optimum. */
  get weights(): RowWeights {
    return this.sums.size > 0 ? new Map(this.sums) : equalWeights(this.candidates);
  }

  add(row: Face): void {
    this.rows.push(row);
    for (const column of row) this.sums.set(column, (this.sums.get(column) ?? 0) + 1);
  }
}

/** Offers the largest biclique, and the next ones for as long as they do not fit. */
export async function offerBiclique(run: Run, search: FaceSearch, rows: readonly Face[]): Promise<void> {
  const { problem, solver, clock } = run;
  const matrix = { rows, quorum: problem.quorum };
  const key = (face: Face): string => face.toSorted((a, b) => a - b).join();
  const tried = new Set<string>();
  let face = await largestBiclique(matrix, solver, clock);
  while (face.length > search.incumbent.value && (await search.offer(face, withOvertime(clock))).fits !== "yes") {
    if (tried.add(key(face)).size >= MOST_BICLIQUES || clock.stopped) return;
    face = searchBiclique(matrix, (columns) => tried.has(key(columns))).columns;
  }
}

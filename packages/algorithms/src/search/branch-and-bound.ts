import { type Face, tolerances } from "@quantile-io/geometry/internal";
import type { WorkerSearch } from "./worker-search.js";

/** The faces that have all the chosen rows, and of the others only free ones. */
export interface Branch {
  readonly chosen: Face;
  readonly free: Face;
  /** Whether the chosen rows have had their test. */
  readonly tested: boolean;
}

/** Only a "no" prunes, so the count of a partial face gives up after this many supporters in a row. */
const PATIENCE = 4;

/** Asking whether a branch allows any cost takes an LP, which pays only near the root. */
const COST_DEPTH = 4;

/**
 * Offers every supported face whose value is at least `size`, within a radius that may shrink as it goes. Support only
 * falls as rows are added, so a set of rows without a quorum ends its branch. Takes branches from `open`, and leaves
 * there those that it did not reach.
 */
export async function branchAndBound(search: WorkerSearch, open: Branch[], size: number, until: number): Promise<void> {
  while (open.length > 0 && search.incumbent.target <= size && (await search.continues(until))) {
    const branch = open.pop()!;
    const { chosen } = branch;
    const needed = Math.max(1, size - chosen.length);
    search.otherWork += 5000;

    const ends = !branch.tested && chosen.length > 0 && (await endsAt(search, chosen, size));
    if (search.clock.stopped) return void open.push(branch);
    if (ends) continue;

    const { rows, hardest } = usableRows(search, branch, needed);
    if (rows.length < needed || !(await mayHaveCost(search, branch))) continue;

    const free = rows.filter((row) => row !== hardest);
    if (free.length >= needed) open.push({ chosen, free, tested: true });
    open.push({ chosen: [...chosen, hardest], free, tested: false });
  }
}

/** Tests the chosen rows, and offers them where they may be the best. True where more rows cannot do better. */
async function endsAt(search: WorkerSearch, chosen: Face, size: number): Promise<boolean> {
  const { support, incumbent, clock } = search;
  const complete = chosen.length >= size;
  const count = await support.count(chosen, clock, complete ? {} : { partial: true, patience: PATIENCE });
  if (count.answer === "no") return true;
  if (!complete && (count.answer !== "yes" || chosen.length < incumbent.target)) return false;
  const { fits, solution } = await search.offer(chosen, clock, count);
  // More rows can only move a face away, but they may be what gives it a cost, or its size for some quorum.
  if (!complete || search.problem.matricesVary) return false;
  return !search.costsMatter || (fits === "yes" && solution!.value >= size && !search.problem.varies);
}

/** The free rows that may still join the chosen ones, and the one that loses the most observations, so fails soonest. */
function usableRows(
  search: WorkerSearch,
  { chosen, free, tested }: Branch,
  needed: number,
): { rows: Face; hardest: number } {
  const { support, problem, oracle } = search;
  const losses = support.noGoods.lossesAfter(chosen, free);
  let places = [...losses.keys()].filter((t) => losses[t]! <= support.spare);
  if (!tested && places.length >= needed && skipsDependentRows(search)) {
    const hull = oracle.setFace(chosen).hull();
    places = places.filter((t) => hull.residual(problem.reference.normals[free[t]!]!) > tolerances.rank);
  }
  // Among equals, the last is the farthest from the data.
  const hardest = places.reduce((most, t) => (losses[t]! >= losses[most]! ? t : most), places[0] ?? 0);
  return { rows: places.map((t) => free[t]!), hardest: free[hardest]! };
}

/**
 * A row that adds no rank is either tight already or out of reach, and closing the face finds out which. Where regions
 * differ that depends on the quorum, so a row that may change the cost, or the rank elsewhere, must be tried.
 */
function skipsDependentRows({ task, problem, costsMatter }: WorkerSearch): boolean {
  return task.criterion === "rank" && !(problem.varies && costsMatter);
}

/** False where the cost limits rule out every face of a branch. */
async function mayHaveCost(search: WorkerSearch, { chosen, free }: Branch): Promise<boolean> {
  const { problem, costs, task, oracle } = search;
  if (!costs.isLimited || problem.matricesVary || chosen.length >= COST_DEPTH) return true;
  // Rows that add no rank leave the free ones, but still widen a face's cone.
  const hull = oracle.setFace(chosen).hull();
  const dependent = task.screen.candidates.filter(
    (row) => hull.residual(problem.reference.normals[row]!) <= tolerances.rank,
  );
  search.otherWork += 1_000_000;
  return costs.mayBind(problem.reference, [...new Set([...chosen, ...dependent, ...free])]);
}

import { type Face, tolerances } from "@quantile-io/geometry/internal";
import { type Branch, Tree } from "./tree.js";
import type { WorkerSearch } from "./worker-search.js";

/** Only a "no" prunes, so the count of a partial face gives up after this many supporters in a row. */
const PATIENCE = 4;
/** A partial face is tested once its branch has cost this many tests, so that putting it off wastes little. */
const TESTS_DEFERRED = 8;
/** Asking whether a branch allows any cost takes an LP, which pays only near the root. */
const COST_DEPTH = 3;
/** The tree's work between two looks at the clock. */
const SLICE = 1e6;

/**
 * Offers every supported face whose value is at least `size`, within a radius that may shrink as it goes. Support only
 * falls as rows are added, so a set of rows without a quorum ends its branch. Most branches end on no-goods alone: a
 * node is tested only when it is complete or has cost much, and each test that fails leaves new no-goods.
 *
 * Takes branches from `open`, and leaves there those that it did not reach.
 */
export async function branchAndBound(search: WorkerSearch, open: Branch[], size: number, until: number): Promise<void> {
  const { incumbent, pruner, costs, clock } = search;
  const tree = new Tree(pruner.noGoods, size, pruner.spare, search.problem.votes);
  let shallow = costs.isLimited ? COST_DEPTH : -1;
  let [tests, testWork] = [0, 0];
  while (
    !(tree.isEmpty && open.length === 0) &&
    incumbent.target <= size &&
    (await search.continues(until - tree.work))
  ) {
    if (tree.isEmpty) tree.plant(open.pop()!, search.work);
    const patience = tests === 0 ? Infinity : (TESTS_DEFERRED * testWork) / tests;
    if (!tree.advance(shallow, patience, SLICE, search.work)) continue;

    const [node, before] = [tree.top, search.work];
    const free = await test(search, node, size);
    if (clock.stopped) break;
    // No no-good tells of rank, so on a degenerate model every node needs its test.
    if (free === "dependent") shallow = Infinity;
    tree.settle(free === "dependent" ? [] : free);
    tests++;
    testWork += search.work - before;
  }
  open.push(...tree.branches);
  search.otherWork += tree.work;
}

/** Tests the chosen rows, and offers them if they are complete. Returns the free rows that may lead to a better face. */
async function test(search: WorkerSearch, node: Tree["top"], size: number): Promise<Face | "dependent"> {
  const { pruner, support, problem, oracle, clock } = search;
  const { chosen, lost } = node;
  const complete = chosen.length >= size;
  pruner.radius = support.radius;
  const { answer } = await pruner.count(
    chosen,
    clock,
    complete ? { lost } : { lost, partial: true, patience: PATIENCE },
  );
  if (answer === "no") return [];

  let { free } = node;
  if (skipsDependentRows(search)) {
    if (search.plainValue(chosen) < chosen.length) return "dependent";
    const hull = oracle.hull();
    free = free.filter((row) => hull.residual(problem.reference.normals[row]!) > tolerances.rank);
  }
  if (complete && (await offerEnds(search, chosen, size))) return [];
  return (await mayHaveCost(search, node)) ? free : [];
}

/** More rows can only move a face away, but they may be what gives it a cost, or its size for some quorum. */
async function offerEnds(search: WorkerSearch, chosen: Face, size: number): Promise<boolean> {
  const count = await search.support.count(chosen, search.clock);
  if (count.answer === "no") return true;
  const { solution } = await search.offer(chosen, search.clock, count);
  return !search.costsMatter || (!search.problem.varies && solution !== undefined && solution.value >= size);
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
  if (!costs.isLimited || problem.matricesVary || chosen.length > COST_DEPTH) return true;
  // Rows that add no rank leave the free ones, but still widen a face's cone.
  const hull = oracle.setFace(chosen).hull();
  const dependent = task.screen.candidates.filter(
    (row) => hull.residual(problem.reference.normals[row]!) <= tolerances.rank,
  );
  search.otherWork += 1_000_000;
  return costs.mayBind(problem.reference, [...new Set([...chosen, ...dependent, ...free])]);
}

import { SolverError } from "@quantile-io/core";
import { type Face, optimumOf, roundToVertex } from "@quantile-io/geometry/internal";
import { pointOf, withRegions } from "../../problem/problem.js";
import { facesInCommonBox, narrowestBox } from "./box-vertex.js";
import { rowsToLoosen } from "./swaps.js";
import type { WorkerSearch } from "./worker-search.js";

/** Looks for a good face quickly. */
export async function open(search: WorkerSearch): Promise<void> {
  const { problem, task, support, incumbent } = search;
  const { goal } = incumbent;
  const done = async (): Promise<boolean> => !(await search.continues(Infinity));
  const tryBox = async (radius: number): Promise<boolean> => {
    const before = search.incumbent.best;
    if (problem.varies || radius === Infinity) return false;
    for await (const face of facesInCommonBox(problem, task.screen.candidates, radius, search.solver, search.clock)) {
      search.otherWork += 2_000_000;
      await search.consider(face);
      if (await done()) break;
    }
    return search.incumbent.best !== before;
  };

  try {
    if (goal.kind !== "grow") {
      const rows = new Set(search.essentials(search.incumbent.best?.face ?? []));
      if (rows.size > goal.size)
        await search.consider(task.screen.candidates.filter((row) => rows.has(row)).slice(0, goal.size));
      if (goal.size < problem.dimension) return;
      // In a wide box the LP ends on the box's sides, and not at a vertex, so the narrowest comes first.
      const narrowest = narrowestBox(problem);
      for (const radius of [1.1, 1.5, 2.5].map((factor) => factor * narrowest)) {
        if (radius < 0.8 * support.radius && !(await done())) await tryBox(radius);
      }
      while (!(await done()) && (await tryBox(0.8 * support.radius)));
      return;
    }
    const nearest = await smallestFaceNear(search);
    await search.consider(nearest);
    if (search.costs.isLimited && !(await done())) await tryAllowedCost(search);
    if (!(await done())) await tryBox(support.radius);
    if (!(await done())) await loosen(search, nearest);
  } catch (error) {
    // These are only shortcuts. A solver that keeps failing ends the search later.
    if (!(error instanceof SolverError)) throw error;
  }
}

/** A smallest face near the median. Where limits vary, it is near the easiest observation, in that one's region. */
async function smallestFaceNear({ problem, oracle, support, clock }: WorkerSearch): Promise<Face> {
  let [region, centre]: [typeof problem.reference, Float64Array] = [
    problem.reference,
    new Float64Array(problem.reference.width),
  ];
  if (problem.varies) {
    const easiest = withRegions(problem).reduce((best, k) =>
      support.failureRates[k]! < support.failureRates[best]! ? k : best,
    );
    [region, centre] = [problem.regions[easiest]!, pointOf(problem, easiest)];
  }
  return roundToVertex(region, centre, oracle, clock);
}

/** The optimum of an allowed cost has an allowed cost, so the search can start there however tight the limits are. */
async function tryAllowedCost(search: WorkerSearch): Promise<void> {
  const { reference } = search.problem;
  const cost = await search.costs.favouring(reference, new Float64Array(reference.width));
  const optimum = cost && (await optimumOf(reference, cost, search.solver));
  if (optimum) await search.consider((await search.oracle.setFace(optimum.face).closure()) ?? []);
}

/** Drops the rows that the cuts blame most, more of them each time, until a quorum supports what is left. */
async function loosen(search: WorkerSearch, start: Face): Promise<void> {
  let face = search.essentials(start);
  for (let step = 0; face.length >= search.incumbent.target && (await search.continues(Infinity)); step++) {
    const count = await search.support.count(face, search.clock);
    if (count.answer === "yes") {
      await search.offer(face, search.clock, count);
      return;
    }
    const most = Math.max(1, Math.min(1 + (step >> 2), face.length >> 2));
    const dropped = (await rowsToLoosen(search, face, count)).slice(0, most);
    face = face.filter((row) => !dropped.includes(row));
  }
}

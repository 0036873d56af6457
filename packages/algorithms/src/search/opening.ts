import { SolverError } from "@quantile-io/core";
import { type Face, optimumOf, roundToVertex } from "@quantile-io/geometry/internal";
import { pointOf } from "../problem/problem.js";
import { facesInCommonBox, narrowestBox } from "./box-vertex.js";
import type { Hunt } from "./hunt.js";
import { mostStrained } from "./swaps.js";

/** Looks for a good face quickly, stopping once one has the value `bound`. */
export async function open(hunt: Hunt, bound: number): Promise<void> {
  const { problem, brief, support } = hunt;
  const done = async (): Promise<boolean> =>
    (brief.goal.kind === "grow" && hunt.target > bound) || !(await hunt.continues(Infinity));
  const tryBox = async (radius: number): Promise<boolean> => {
    const before = hunt.best;
    if (problem.varies || radius === Infinity) return false;
    for await (const face of facesInCommonBox(
      problem,
      brief.screen.candidates,
      radius,
      hunt.costs.solver,
      hunt.clock,
    )) {
      hunt.ownWork += 2_000_000;
      await hunt.consider(face);
      if (await done()) break;
    }
    return hunt.best !== before;
  };

  try {
    if (brief.goal.kind !== "grow") {
      const rows = new Set(hunt.essentials(hunt.best?.face ?? []));
      if (rows.size > bound)
        await hunt.consider(brief.screen.candidates.filter((row) => rows.has(row)).slice(0, bound));
      if (bound < problem.dimension) return;
      // In a wide box the LP ends on the box's walls, and not at a vertex, so the narrowest comes first.
      const narrowest = narrowestBox(problem);
      for (const radius of [1.1, 1.5, 2.5].map((factor) => factor * narrowest)) {
        if (radius < 0.8 * support.radius && !(await done())) await tryBox(radius);
      }
      while (!(await done()) && (await tryBox(0.8 * support.radius)));
      return;
    }
    const nearest = await smallestFaceNear(hunt);
    await hunt.consider(nearest);
    if (hunt.costs.costLimits.length > 0 && !(await done())) await tryAllowedCost(hunt);
    if (!(await done())) await tryBox(support.radius);
    if (!(await done())) await loosen(hunt, nearest);
  } catch (error) {
    // These are only shortcuts. A solver that keeps failing ends the search later.
    if (!(error instanceof SolverError)) throw error;
  }
}

/** A smallest face near the median. Where limits vary, it is near the easiest observation, in that one's region. */
async function smallestFaceNear({ problem, oracle, support, clock }: Hunt): Promise<Face> {
  let [region, centre]: [typeof problem.reference, Float64Array] = [
    problem.reference,
    new Float64Array(problem.reference.width),
  ];
  if (problem.varies) {
    const usable = [...problem.regions.keys()].filter((k) => problem.regions[k]);
    const easiest = usable.reduce((best, k) => (support.hardness[k]! < support.hardness[best]! ? k : best));
    [region, centre] = [problem.regions[easiest]!, pointOf(problem, easiest)];
  }
  return roundToVertex(region, centre, oracle, clock);
}

/** The optimum of an allowed cost has an allowed cost, so the search can start there however tight the limits are. */
async function tryAllowedCost(hunt: Hunt): Promise<void> {
  const { reference } = hunt.problem;
  const cost = await hunt.costs.favouring(reference, new Float64Array(reference.width));
  const optimum = cost && (await optimumOf(reference, cost, hunt.costs.solver));
  if (optimum) await hunt.consider((await hunt.oracle.setFace(optimum.face).closure()) ?? []);
}

/** Drops the rows that the cuts blame most, more of them each time, until a quorum supports what is left. */
async function loosen(hunt: Hunt, start: Face): Promise<void> {
  let face = hunt.essentials(start);
  for (let step = 0; face.length >= hunt.target && (await hunt.continues(Infinity)); step++) {
    const trial = await hunt.support.test(face);
    if (trial.verdict === "supported") {
      await hunt.offer(face, trial);
      return;
    }
    const count = Math.max(1, Math.min(1 + (step >> 2), face.length >> 2));
    const dropped = (await mostStrained(hunt, face, trial)).slice(0, count);
    face = face.filter((row) => !dropped.includes(row));
  }
}

import { type Face, tolerances } from "@quantile-io/geometry/internal";
import type { Hunt } from "./hunt.js";

/** The faces that have all the chosen rows, and of the others only free ones. */
export interface Branch {
  readonly chosen: Face;
  readonly free: Face;
  /** Whether the chosen rows have had their test. */
  readonly tested: boolean;
}

/** Only a refutation prunes, so a test of a partial face gives up after this many supporters in a row. */
const PATIENCE = 4;

/** Asking whether a branch allows any cost takes an LP, which pays only near the root. */
const COST_DEPTH = 4;

/**
 * Branch and bound. It offers every supported face whose value is at least `size`, within a radius that may shrink as
 * it goes. Support only falls as rows are added, so a refuted set of rows ends its branch. Takes branches from `open`,
 * and leaves there those it did not reach. False where a numerical doubt left a face undecided.
 */
export async function prove(hunt: Hunt, open: Branch[], size: number, until: number): Promise<boolean> {
  const { support, refutations, problem, oracle, brief, clock } = hunt;
  const grows = brief.goal.kind === "grow";
  let certain = true;
  while (open.length > 0 && !(grows && hunt.target > size) && (await hunt.continues(until))) {
    const branch = open.pop()!;
    const { chosen } = branch;
    const needed = size - chosen.length;
    hunt.ownWork += 5000;

    if (!branch.tested && chosen.length > 0) {
      const trial = await support.test(chosen, needed > 0 ? { probe: true, patience: PATIENCE } : {});
      if (trial.verdict === "refuted") continue;
      const taken =
        trial.verdict === "supported" &&
        (needed <= 0 || grows) &&
        chosen.length >= hunt.target &&
        (await hunt.offer(chosen, trial));
      if (clock.stopped) {
        open.push(branch);
        break;
      }
      if (needed <= 0 && trial.verdict === "unsure") certain = false;
      // More rows can only move a face away, but they may be what gives it an allowed cost.
      if (needed <= 0 && (taken || !hunt.costsMatter)) continue;
    }

    const losses = refutations.lossesAfter(chosen, branch.free);
    let places = [...losses.keys()].filter((t) => losses[t]! <= support.spare);
    if (!branch.tested && brief.criterion === "rank" && places.length >= needed) {
      const hull = oracle.setFace(chosen).hull();
      places = places.filter((t) => hull.residual(problem.reference.normals[branch.free[t]!]!) > tolerances.rank);
    }
    if (places.length < Math.max(needed, 1)) continue;
    if (chosen.length < COST_DEPTH && !(await mayHaveCost(hunt, branch))) continue;

    // The row that loses the most observations fails soonest. Among equals, the last is the farthest from the data.
    const place = places.reduce((hardest, t) => (losses[t]! >= losses[hardest]! ? t : hardest));
    const free = places.filter((t) => t !== place).map((t) => branch.free[t]!);
    if (free.length >= Math.max(needed, 1)) open.push({ chosen, free, tested: true });
    open.push({ chosen: [...chosen, branch.free[place]!], free, tested: false });
  }
  return certain;
}

/** False where the cost limits rule out every face of a branch. */
async function mayHaveCost(hunt: Hunt, { chosen, free }: Branch): Promise<boolean> {
  const { problem, costs, brief, oracle } = hunt;
  if (costs.costLimits.length === 0 || problem.varies) return true;
  // Rows that add no rank leave the free ones, but still widen a face's cone.
  const hull = oracle.setFace(chosen).hull();
  const dependent = brief.screen.candidates.filter(
    (row) => hull.residual(problem.reference.normals[row]!) <= tolerances.rank,
  );
  hunt.ownWork += 1_000_000;
  return costs.mayBind(problem.reference, [...new Set([...chosen, ...dependent, ...free])]);
}

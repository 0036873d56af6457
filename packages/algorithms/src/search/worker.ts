import { seededRandom } from "@quantile-io/core/internal";
import { CostSpace, type Face } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { Clock, meter } from "@quantile-io/solver/internal";
import type { Effort } from "../problem/run.js";
import { type Best, type Brief, Hunt } from "./hunt.js";
import { open } from "./opening.js";
import { walkVertices } from "./pivot-walk.js";
import { type Branch, prove } from "./proof.js";
import { swapRows } from "./swaps.js";

/** What one lane carries from round to round. */
export interface LaneMemory {
  readonly hardness: Float32Array;
  /** Where its local search stood. */
  readonly face?: Face | undefined;
}

/** One lane's part of a round. Its result depends on nothing else, unless the time runs out. */
export interface LaneInput {
  readonly brief: Brief;
  readonly best: Best | undefined;
  /** No face has a larger value. */
  readonly bound: number;
  readonly refutations: Uint32Array;
  readonly memory: LaneMemory;
  readonly opening: boolean;
  /** Its share of the proof that no face has the value `proofSize`. */
  readonly branches: readonly Branch[];
  readonly proofSize: number;
  /** In multiplications. Local search gets what the proof leaves. */
  readonly work: number;
  readonly proofShare: number;
  /** Whether its branches are the whole proof, so that the round ends with them. */
  readonly alone: boolean;
  readonly seed: readonly [seed: number, stream: number];
  /** As `Date.now()` counts. */
  readonly deadline: number;
}

export interface LaneOutput {
  readonly best: Best | undefined;
  readonly branches: readonly Branch[];
  /** False where a doubt left a face undecided. `failure` is the solver's part in that, if it had one. */
  readonly certain: boolean;
  readonly failure: string | undefined;
  readonly refutations: Uint32Array;
  readonly memory: LaneMemory;
  readonly effort: Effort;
}

export async function runLane(
  input: LaneInput,
  backend: Solver,
  signal?: AbortSignal,
  onBest?: (best: Best) => void,
): Promise<LaneOutput> {
  const { brief, bound, memory, work } = input;
  const { problem, goal } = brief;
  const solver = meter(backend);
  const clock = new Clock((input.deadline - Date.now()) / 1000, signal);
  const hardness = memory.hardness.slice();
  const hunt = new Hunt(
    brief,
    new CostSpace(problem, solver),
    clock,
    seededRandom(...input.seed),
    hardness,
    input.best,
  );
  hunt.onBest = onBest;
  hunt.refutations.import(input.refutations);
  try {
    if (input.opening) await open(hunt, bound);
    const begun = hunt.work;
    const branches = [...input.branches];
    const certain = await prove(hunt, branches, input.proofSize, begun + work * input.proofShare);
    let { face } = memory;
    if (input.proofShare < 1 && !(input.alone && branches.length === 0)) {
      const walks =
        goal.kind !== "grow" && goal.size === problem.dimension && brief.criterion === "rank" && !problem.varies;
      face =
        walks && hunt.best
          ? await walkVertices(hunt, face, begun + work)
          : await swapRows(hunt, face, bound, begun + work);
    }
    return {
      best: hunt.best,
      branches,
      certain,
      failure: hunt.support.failures[0],
      refutations: hunt.refutations.export("new"),
      memory: { hardness, face },
      effort: {
        solverCalls: solver.calls,
        solverSeconds: solver.seconds,
        facesTested: hunt.support.trials,
        work: hunt.work,
      },
    };
  } finally {
    hunt.oracle.dispose();
  }
}

import { Clock, seededRandom } from "@quantile-io/core/internal";
import type { Face } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { meter } from "@quantile-io/solver/internal";
import type { Effort } from "../../problem/run.js";
import type { Bits } from "../faces/bits.js";
import type { FaceTask } from "../faces/face-search.js";
import { type Goal, Incumbent, type Solution } from "../faces/incumbent.js";
import { branchAndBound } from "./branch-and-bound.js";
import { open } from "./opening.js";
import { walkVertices } from "./pivot-walk.js";
import { swapRows } from "./swaps.js";
import type { Branch } from "./tree.js";
import { WorkerSearch } from "./worker-search.js";

/** What one worker carries from round to round. */
export interface WorkerMemory {
  readonly failureRates?: Float32Array | undefined;
  /** Where its local search stood, and the no-goods that it found. */
  readonly face?: Face | undefined;
  readonly noGoods?: Bits;
}

/** One worker's part of a round. Its result depends on nothing else, unless the time runs out. */
export interface WorkerInput {
  readonly task: FaceTask;
  readonly goal: Goal;
  readonly best: Solution | undefined;
  readonly bound: number;
  readonly noGoods: Bits;
  readonly memory: WorkerMemory;
  readonly opening: boolean;
  /** Its share of the proof that no face has the value `size`. */
  readonly branches: readonly Branch[];
  readonly size: number;
  /** In multiplications. Local search gets what the proof leaves. */
  readonly work: number;
  readonly proofShare: number;
  /** Whether it stops once its branches are finished, or it has found a face of that value. */
  readonly endsWithProof: boolean;
  readonly seed: readonly [seed: number, stream: number];
  /** As `Date.now()` counts. */
  readonly deadline: number;
}

export interface WorkerOutput {
  readonly best: Solution | undefined;
  readonly doubt: string | undefined;
  /** The solver's first failure, which may be the cause of the doubt. */
  readonly failure: string | undefined;
  readonly branches: readonly Branch[];
  readonly noGoods: Bits;
  readonly proofWork: number;
  readonly memory: WorkerMemory;
  readonly effort: Effort;
}

export async function runWorker(
  input: WorkerInput,
  backend: Solver,
  signal?: AbortSignal,
  onBest?: (best: Solution) => void,
): Promise<WorkerOutput> {
  const { task, goal, memory, work } = input;
  const solver = meter(backend);
  const clock = new Clock((input.deadline - Date.now()) / 1000, signal);
  const incumbent = new Incumbent(task.problem, goal, input.bound, input.best);
  incumbent.onChange = () => onBest?.(incumbent.best!);
  const random = seededRandom(...input.seed);
  const search = new WorkerSearch(task, incumbent, solver, memory.failureRates?.slice(), clock, random);
  const { support, pruner } = search;
  pruner.noGoods.import(input.noGoods);
  if (memory.noGoods) support.noGoods.import(memory.noGoods);
  try {
    if (input.opening) await open(search);
    const begun = search.work;
    const branches = [...input.branches];
    await branchAndBound(search, branches, input.size, begun + work * input.proofShare);
    const proofWork = search.work - begun;
    const isProofOver = branches.length === 0 || incumbent.target > input.size;
    const improves = input.proofShare < 1 && !(input.endsWithProof && isProofOver);
    const face = improves ? await searchLocally(search, memory.face, begun + work) : memory.face;
    search.noteDoubts();
    return {
      best: incumbent.best,
      doubt: incumbent.doubt,
      failure: support.failures[0] ?? pruner.failures[0],
      branches,
      proofWork,
      noGoods: pruner.noGoods.export("new"),
      memory: { failureRates: support.failureRates, face, noGoods: support.noGoods.export("all") },
      effort: {
        solverCalls: solver.calls,
        solverSeconds: solver.seconds,
        facesTested: support.counts + pruner.counts,
        work: search.work,
      },
    };
  } finally {
    search.dispose();
  }
}

/** Pivoting needs one region, and a best face that is a vertex. Swapping rows serves any search. */
function searchLocally(search: WorkerSearch, resume: Face | undefined, until: number): Promise<Face | undefined> {
  const { problem, incumbent, task } = search;
  const wantsVertex =
    incumbent.goal.kind !== "grow" && incumbent.target === problem.dimension && task.criterion === "rank";
  return (wantsVertex && !problem.varies && incumbent.best ? walkVertices : swapRows)(search, resume, until);
}

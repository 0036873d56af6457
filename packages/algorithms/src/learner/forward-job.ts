import { SolverError } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import { type Instance, WarmForward } from "@quantile-io/geometry/internal";
import type { Solver, Verified } from "@quantile-io/solver";
import { type Neighbour, Neighbourhood } from "./neighbours.js";
import { tuning } from "./tuning.js";

export interface Question {
  readonly instance: Instance;
  readonly cost: Float64Array;
  /**
   * Beside a decision: nothing; the vertices next to it; whether it is a true optimum, outside the box too; or that, and
   * whether it is the only one.
   */
  readonly wanted: "decision" | "neighbours" | "optimum" | "only-optimum";
  /** A feasible decision, from which an integer program may start. */
  readonly start?: Float64Array | undefined;
}

export interface Answer {
  readonly status: Verified["status"];
  /** Feasible. Where the cost is unbounded it lies on the box, and where the solve was stopped it is the best so far. */
  readonly x?: Float64Array | undefined;
  readonly neighbours?: readonly Neighbour[];
  readonly isOnly?: boolean;
  readonly doubt?: string | undefined;
  /** Why the backend gave no answer. */
  readonly failure?: string;
}

export interface ForwardJob {
  /** Each is solved from a cold start, so that no answer depends on which thread had which. */
  readonly batches: readonly (readonly Question[])[];
  readonly sizes: Float64Array;
}

/** Answers each question in turn. */
export async function answerAll({ batches, sizes }: ForwardJob, solver: Solver, clock: Clock): Promise<Answer[]> {
  const answers: Answer[] = [];
  const forward = new WarmForward(solver);
  for (const batch of batches) {
    try {
      for (const question of batch) {
        await clock.breathe();
        answers.push(
          clock.stopped ? { status: "stopped" } : await answer(forward, question, sizes, clock).catch(failed),
        );
      }
    } finally {
      forward.dispose();
    }
  }
  return answers;
}

function failed(error: unknown): Answer {
  if (error instanceof SolverError) return { status: "stopped", failure: error.message };
  throw error;
}

async function answer(forward: WarmForward, question: Question, sizes: Float64Array, clock: Clock): Promise<Answer> {
  const { instance, cost, wanted, start } = question;
  const isExact = wanted === "optimum" || wanted === "only-optimum";
  const solve = (within: Instance): Promise<Verified> =>
    forward.solve(within, cost, { ...clock.solveOptions, start, certify: wanted === "only-optimum" });
  const found = await solve(isExact ? instance : boxed(instance, sizes));
  if (found.status === "infeasible") return { status: found.status };
  if (found.status === "stopped") return { status: found.status, x: found.x };
  if (found.status === "unbounded") {
    const far = await solve(boxed(instance, sizes));
    return { status: "unbounded", x: far.status === "optimal" ? far.x : undefined };
  }
  const { x } = found;
  if (!isExact && x.some((value, j) => Math.abs(value) > (tuning.box / 2) * sizes[j]!))
    return { status: "unbounded", x };
  if (wanted === "only-optimum") {
    return { status: "optimal", x, isOnly: await forward.isOnlyOptimum(instance, cost, x, clock.solveOptions) };
  }
  return {
    status: "optimal",
    x,
    doubt: found.doubt,
    ...(wanted === "neighbours" && { neighbours: new Neighbourhood(instance, x).along(forward.edges()) }),
  };
}

const boxes = new WeakMap<Float64Array, Float64Array>();

/** The instance with a wide bound wherever it has none. */
function boxed(instance: Instance, sizes: Float64Array): Instance {
  const close = (bounds: Float64Array): Float64Array => {
    if (!boxes.has(bounds)) {
      const closed = bounds.map((bound, j) =>
        Number.isFinite(bound) ? bound : Math.sign(bound) * tuning.box * sizes[j]!,
      );
      boxes.set(bounds, closed);
    }
    return boxes.get(bounds)!;
  };
  return { ...instance, lower: close(instance.lower), upper: close(instance.upper) };
}

// The solves that the learner asks for, as a job that can run on any thread.
import { SolverError } from "@quantile-io/core";
import { Clock, type SparseVector, sparseOf } from "@quantile-io/core/internal";
import { type Instance, WarmForward } from "@quantile-io/geometry/internal";
import type { Step } from "@quantile-io/learner/internal";
import type { Solver, Verified } from "@quantile-io/solver";
import { withoutDuals } from "@quantile-io/solver/internal";
import { Neighbourhood } from "./neighbours.js";
import { cheapestOption } from "./options.js";

export interface Question {
  readonly instance: Instance;
  readonly cost: Float64Array;
  /** Beside an optimum: the vertices next to it, whether it is the only one, or where there is none a ray. */
  readonly wanted?: "neighbours" | "only-optimum" | "ray";
  /** A feasible decision, from which an integer program may start. */
  readonly start?: Float64Array | undefined;
}

export interface Answer {
  readonly status: Verified["status"];
  /** Feasible. Where the solve was stopped, it is the best so far. */
  readonly x?: Float64Array | undefined;
  readonly neighbours?: readonly Step[];
  readonly isOnly?: boolean;
  readonly ray?: SparseVector;
  readonly doubt?: string | undefined;
  /** Why the backend gave no answer. */
  readonly failure?: string;
}

/** Each is solved from a cold start, so that no answer depends on which thread had which. */
export type Batches = readonly {
  readonly questions: readonly Question[];
  /** Whether an optimum needs duals that prove it, where the backend gives any. */
  readonly isProved: boolean;
}[];

export interface ForwardJob {
  readonly batches: Batches;
  /** A time of day in milliseconds, since a job may wait for its thread to start. */
  readonly deadline: number;
}

export function runForwardJob(
  { batches, deadline }: ForwardJob,
  solver: Solver,
  signal?: AbortSignal,
): Promise<Answer[]> {
  return answerAll(batches, solver, new Clock(Math.max(0, deadline - Date.now()) / 1000, signal));
}

/** Answers each question in turn. */
export async function answerAll(batches: Batches, solver: Solver, clock: Clock): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (const { questions, isProved } of batches) {
    const forward = new WarmForward(isProved ? solver : withoutDuals(solver));
    try {
      for (const question of questions) {
        await clock.breathe();
        answers.push(clock.stopped ? { status: "stopped" } : await answer(forward, question, clock).catch(failed));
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

async function answer(
  forward: WarmForward,
  { instance, cost, wanted, start }: Question,
  clock: Clock,
): Promise<Answer> {
  const option = wanted === "neighbours" ? undefined : cheapestOption(instance, cost);
  if (option) return { status: "optimal", ...option };
  const found = await forward.solve(instance, cost, {
    ...clock.solveOptions,
    start,
    certify: wanted === "only-optimum",
  });
  const { status } = found;
  if (status === "unbounded" && wanted === "ray") {
    const steepest = await forward.solve(recessionCone(instance), cost, clock.solveOptions);
    return steepest.status === "optimal" ? { status, ray: sparseOf(steepest.x) } : { status };
  }
  if (status === "unbounded" || status === "infeasible") return { status };
  if (status === "stopped") return { status, x: found.x };
  const { x, doubt } = found;
  if (wanted === "only-optimum")
    return { status, x, isOnly: await forward.isOnlyOptimum(instance, cost, x, clock.solveOptions) };
  if (wanted === "neighbours") return { status, x, neighbours: new Neighbourhood(instance, x).along(forward.edges()) };
  return { status, x, doubt };
}

/** The directions in which no limit is ever met, with no entry beyond 1. */
function recessionCone({ matrix, rowLower, rowUpper, lower, upper }: Instance): Instance {
  const ofRow = (limit: number): number => (Number.isFinite(limit) ? 0 : limit);
  const ofBound = (bound: number): number => Math.sign(ofRow(bound));
  return {
    matrix,
    rowLower: rowLower.map(ofRow),
    rowUpper: rowUpper.map(ofRow),
    lower: lower.map(ofBound),
    upper: upper.map(ofBound),
    integers: [],
  };
}

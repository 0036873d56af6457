import { SolverError } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import type { Program, Solution, Solver } from "@quantile-io/solver";
import { asSolverError, Stoppable, type Thread } from "@quantile-io/solver/internal";
import type { LP, Result } from "glpk.js/node";
import { toProblem } from "./problem.js";

const STATUS = { undefined: 1, feasible: 2, noPoint: 4, optimal: 5, unbounded: 6 };
/** GLPK can loop on an unstable basis, so an LP that takes longer than its size warrants counts as stalled. */
const STALL = { seconds: 1, secondsPerEntry: 0.003, withNoLimit: 60 };
/** The longest limit, in seconds, whose milliseconds fit GLPK's integer. */
const LONGEST = 2e6;
/** An LP up to this size first gets this many seconds on the calling thread, which saves the trip to a worker. */
const QUICK = { entries: 20_000, seconds: 0.25 };
/** A smaller program's root relaxation ends within the overtime that a worker is given. */
const TIMED_ROOT = 5000;
/** The search solves the root again after its presolver, which may take this many times as long. */
const ROOT_MARGIN = 1.5;

/** The limit for a search whose root takes this long. The root must fit within it too. */
function searchSeconds(root: number, clock: Clock): number {
  return Math.min(Math.max(clock.remaining - ROOT_MARGIN * root, ROOT_MARGIN * root) + 0.003, LONGEST);
}

/** The adapter, given a thread that can be stopped and, where there is one, a GLPK on the calling thread. */
export function createAdapter(start: () => Thread<LP, Result>, solveHere?: (lp: LP) => Promise<Result>): Solver {
  const worker = new Stoppable(start);

  async function solve(program: Program, clock: Clock): Promise<Solution> {
    if (clock.stopped) return { status: "stopped" };
    const { lp, point, duals } = toProblem(program);
    const linear = !program.integers?.length;
    // Integers need the presolver. With it, an infeasible LP and an unbounded one look alike.
    const within = (seconds: number): LP => ({
      ...lp,
      // GLPK counts whole milliseconds, and must not stop before the clock does.
      options: { msglev: 0, mipgap: 0, presol: !linear, tmlim: Math.min(seconds, clock.remaining + 0.003) },
    });

    let answer: Result | undefined;
    const entries = lp.subjectTo.reduce((sum, row) => sum + row.vars.length, 0);
    if (solveHere && linear && entries <= QUICK.entries) {
      answer = await solveHere(within(QUICK.seconds));
    }
    // GLPK's clock starts again after the root relaxation, so the time that this takes is measured and set aside.
    const root =
      linear || clock.limit === Infinity || entries <= TIMED_ROOT ? undefined : await timeRoot(program, clock);
    if (root && root.status !== "optimal") return { status: root.status };
    if (!answer || ![STATUS.optimal, STATUS.noPoint, STATUS.unbounded].includes(answer.result.status)) {
      const most = clock.limit === Infinity ? STALL.withNoLimit : LONGEST;
      const stall = Math.min(STALL.seconds + STALL.secondsPerEntry * entries, most);
      answer = await worker.run(() => within(linear ? stall : searchSeconds(root?.seconds ?? 0, clock)), clock);
    }
    if (!answer) return { status: "stopped" };

    const { result } = answer;
    if (result.status === STATUS.optimal) {
      return { status: "optimal", x: point(result), duals: linear ? duals(result) : undefined };
    }
    if (result.status === STATUS.noPoint) return { status: "infeasible" };
    if (result.status === STATUS.unbounded) return { status: "unbounded" };
    if (clock.stopped || root) {
      return { status: "stopped", x: result.status === STATUS.feasible ? point(result) : undefined };
    }
    if (!linear && result.status === STATUS.undefined) {
      // The search never began, and the relaxation says why.
      const relaxed = await solve({ ...program, integers: [] }, clock);
      if (relaxed.status !== "optimal") return { status: relaxed.status };
    }
    throw new SolverError(`glpk gave up with status ${result.status}; rescale the model or try another solver`);
  }

  async function timeRoot(program: Program, clock: Clock): Promise<{ status: Solution["status"]; seconds: number }> {
    const began = clock.seconds;
    const { status } = await solve({ ...program, integers: [] }, clock);
    return { status, seconds: clock.seconds - began };
  }

  return {
    name: "glpk",
    integers: true,
    solve: (program, options) =>
      solve(program, new Clock(options?.timeLimit, options?.signal)).catch((error: unknown) => {
        throw asSolverError({ name: "glpk" }, error);
      }),
    dispose: () => worker.dispose(),
  };
}

import { SolverError } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import type { Program, Solution, Solver } from "@quantile-io/solver";
import { asSolverError, Stoppable, type Thread } from "@quantile-io/solver/internal";
import library from "javascript-lp-solver";
import { answerer, type Library, type Reply, type Request } from "./answerer.js";
import { solveWithBoundedIntegers } from "./free-integers.js";
import { toStandardForm } from "./standard-form.js";

/** An LP with a tableau up to this size uses up its pivots within a moment, so it skips the trip to the worker. */
const QUICK_CELLS = 30_000;
/** The tableau is dense, and a search keeps two. This many cells take 400 MB. */
const MOST_CELLS = 5e7;

/** The adapter, given a thread that can be stopped. */
export function createAdapter(start: () => Thread<Request, Reply>): Solver {
  const worker = new Stoppable(start);
  const answerHere = answerer(library as unknown as Library);

  async function solve(program: Program, clock: Clock): Promise<Solution> {
    if (clock.stopped) return { status: "stopped" };
    const { form, offset, point, multipliers } = toStandardForm(program);
    const cells = form.cost.length * form.rows.length;
    if (cells > MOST_CELLS) throw new SolverError("the program is too large for jslp's dense tableau; try highs");
    const request = (): Request => ({ form, seconds: clock.remaining });
    const quick = cells <= QUICK_CELLS && !form.integer.includes(true);
    const reply = quick ? answerHere(request()) : await worker.run(request, clock);
    switch (reply?.status) {
      case undefined:
        return { status: "stopped" };
      case "optimal":
        return { status: "optimal", x: point(reply.z), duals: reply.weights && multipliers(reply.weights) };
      case "infeasible":
        return { status: "infeasible", ray: reply.weights && multipliers(reply.weights) };
      case "unbounded":
        return { status: "unbounded" };
      case "stopped": {
        const bound = reply.bound === undefined ? undefined : reply.bound + offset;
        return { status: "stopped", x: reply.z && point(reply.z), bound };
      }
      case "stalled":
        throw new SolverError("jslp stalled; it suits small models, so try highs");
    }
  }

  return {
    name: "jslp",
    integers: true,
    solve(program, options) {
      const clock = new Clock(options?.timeLimit, options?.signal);
      return solveWithBoundedIntegers(program, (part) => solve(part, clock)).catch((error: unknown) => {
        throw asSolverError({ name: "jslp" }, error);
      });
    },
    dispose: () => worker.dispose(),
  };
}

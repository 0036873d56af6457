import { type NoFit, SolverError } from "@quantile-io/core";
import { tidy } from "@quantile-io/core/internal";
import type { Run } from "../../problem/run.js";
import { allVotes } from "../../problem/votes.js";
import { Rounds } from "./rounds.js";
import { withRadius } from "./search.js";

/** For each question asked, in multiplications. The answer is a hint, so it should not keep the caller waiting. */
const WORK = 3e8;
/** Where rows have weights, theta is found to within this. */
const FINEST_SHARE = 1e-3;

/** The smallest tau that gives a fit at this theta, and the largest theta that gives one at this tau. */
export async function remedies(run: Run, radius: number): Promise<NoFit["wouldWork"]> {
  const { problem, clock } = run;
  const rounds = new Rounds(run);
  const any = { goal: { kind: "find", size: 1 }, criterion: "rank", work: WORK } as const;
  const works: { tau: number | null; theta: number | null } = { tau: null, theta: null };
  try {
    const { best } = await rounds.pursue({ ...any, goal: { kind: "grow" }, radius: Infinity, work: WORK / 10 });
    const start = best && (await withRadius(run, best));
    if (start) {
      const nearest = await run.withShare(0.5, () =>
        rounds.pursue({ ...any, goal: { kind: "shrink", size: 1 }, radius: Infinity, start }),
      );
      const tau = nearest.best!.radius! * problem.frame.unit;
      if (tau < Infinity) works.tau = tidy(tau, problem.frame.unit);
    }
    const everyone = allVotes(problem);
    const finest = Math.max(1, problem.votes ? everyone * FINEST_SHARE : 0);
    for (let [low, high] = [0, problem.quorum]; high - low > finest && !clock.stopped; ) {
      const quorum = Math.floor((low + high) / 2);
      const found = (await rounds.pursue({ ...any, radius, problem: { ...problem, quorum } })).best;
      if (found) [low, works.theta] = [quorum, quorum / everyone];
      else high = quorum;
    }
  } catch (error) {
    if (!(error instanceof SolverError)) throw error;
  }
  return works;
}

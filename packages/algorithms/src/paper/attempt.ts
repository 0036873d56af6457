import { Clock } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { FaceSearch } from "../exact/faces/face-search.js";
import { Incumbent } from "../exact/faces/incumbent.js";
import { screen } from "../exact/faces/screen.js";
import type { Problem } from "../problem/problem.js";
import type { Outcome, Run } from "../problem/run.js";

const OVERTIME_SECONDS = 0.5;

/** A clock that leaves time to check what was found at the last moment. */
export const withOvertime = (clock: Clock): Clock =>
  new Clock((clock.stopped ? 0 : clock.remaining) + OVERTIME_SECONDS);

/** The paper's problem: the most tight inequalities that a quorum supports within a radius. */
export function countingSearch(problem: Problem, radius: number, solver: Solver, cap?: number): FaceSearch {
  const incumbent = new Incumbent(problem, { kind: "grow" }, problem.reference.inequalities);
  return new FaceSearch({ problem, screen: screen(problem, radius), criterion: "count", cap }, incumbent, solver);
}

/** Runs a method. If the solver fails on the way, the best face so far stands. */
export async function attempt(
  run: Run,
  radius: number,
  method: (search: FaceSearch) => Promise<Partial<Outcome> | undefined>,
): Promise<Outcome> {
  const search = countingSearch(run.problem, radius, run.solver, run.settings.maxTight);
  const { incumbent } = search;
  incumbent.onChange = () => run.report({ best: incumbent.value, upperBound: incumbent.bound });
  try {
    const more = await run.untilFailure(() => method(search));
    const { best, bound, proved } = incumbent;
    await run.untilFailure(async () => run.explainDoubt(incumbent, search.support.failures[0]));
    return { face: best?.face, members: best?.members, upperBound: bound, proved, ...more };
  } finally {
    search.dispose();
  }
}

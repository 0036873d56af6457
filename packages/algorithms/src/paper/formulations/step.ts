import { SolverError } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import { dualNorm, type Face, slackAt, tolerances } from "@quantile-io/geometry/internal";
import { openSession, ProgramBuilder, sumOf, type Term } from "@quantile-io/solver/internal";
import type { FaceSearch } from "../../exact/faces/face-search.js";
import { doubts } from "../../exact/faces/incumbent.js";
import { type Problem, pointOf } from "../../problem/problem.js";

// Every program moves an observation by a step (the paper's -ε) that stays within its radius and ends in its region.
// Rows are written in the step alone, so their limits and each big M are of the size of tau, wherever the data lies.

/** Where one observation may go. */
export interface Step {
  readonly k: number;
  readonly radius: number;
  /** The observation, with a stand-in for each unobserved value. */
  readonly start: Float64Array;
}

/** A step for a MIP, with the inequalities that it might make tight. */
export interface BoundedStep extends Step {
  readonly gaps: ReadonlyMap<number, Gap>;
}

export interface Gap {
  /** The big M: no step leaves the row more slack. */
  readonly widest: number;
  /** Some step leaves every row at most this much slack. */
  readonly atRest: number;
}

/** A MIP gets a radius this much larger than the oracle's, so that a face on the boundary is never lost to its tolerances. */
const MARGIN = 1e-6;
/** Added to each big M, which keeps it clear of the solvers' tolerances. */
const PADDING = 1e-3;
/** Above this, a big M is worth an LP. It also stands in where the slack has no limit. */
const LARGE_M = 1e3;

/** Adds a step's columns and its region's rows. The result gives a row's change of slack as terms. */
export function addStep(program: ProgramBuilder, problem: Problem, step: Step): (row: number) => Term[] {
  const region = problem.regions[step.k]!;
  const point = pointOf(problem, step.k);
  const split = problem.norm === "1";
  const spent: number[] = [];
  const moves = Array.from(point, (value): Term[] => {
    if (Number.isNaN(value)) return [[program.column(-Infinity, Infinity), 1]];
    if (!split) return [[program.column(-step.radius, step.radius), 1]];
    const [up, down] = [program.column(0, step.radius), program.column(0, step.radius)];
    spent.push(up, down);
    return [...sumOf([up]), ...sumOf([down], -1)];
  });
  if (split) program.atMost(sumOf(spent), step.radius);

  const change = (row: number): Term[] => {
    const { columns, values } = region.normals[row]!;
    const terms: Term[] = [];
    columns.forEach((j, t) => {
      for (const [column, sign] of moves[j]!) terms.push([column, sign * values[t]!]);
    });
    return terms;
  };
  for (let row = 0; row < region.limits.length; row++) {
    const slack = slackAt(region, row, step.start);
    if (row >= region.inequalities) program.between(-slack, change(row), -slack);
    else if (slack < swing(problem, step, row)) program.atLeast(change(row), -slack);
  }
  return change;
}

/** The most that a step can change a row's slack; Infinity where the row has an unobserved variable. */
function swing(problem: Problem, { k, radius }: Step, row: number): number {
  const { columns, values } = problem.regions[k]!.normals[row]!;
  const point = pointOf(problem, k);
  return columns.some((j) => Number.isNaN(point[j])) ? Infinity : radius * dualNorm(values, problem.norm);
}

/** Observation k's step with a big M for each of these rows; `undefined` where it cannot reach its region. */
async function boundedStep(search: FaceSearch, k: number, rows: Face, clock: Clock): Promise<BoundedStep | undefined> {
  const { problem } = search;
  search.oracle.setFace([]);
  const { within, point: anchor } = await search.support.compare(k, clock);
  if (within === "unknown" && !clock.stopped) search.incumbent.leaveUndecided(doubts.undecided);
  if (within !== "yes" || !anchor) return undefined;
  const region = problem.regions[k]!;
  const start = pointOf(problem, k).map((value, j) => (Number.isNaN(value) ? anchor[j]! : value));
  const step = { k, start, radius: search.support.radiusOf(k) * (1 + MARGIN) + MARGIN };

  const widest = new Map<number, number>();
  for (const row of rows) {
    const [slack, most] = [slackAt(region, row, start), swing(problem, step, row)];
    if (slack < Infinity && slack <= most + 2 * tolerances.slack) widest.set(row, slack + most);
  }
  const large = [...widest.keys()].filter((row) => widest.get(row)! > LARGE_M);
  for (const [row, slack] of await widestSlacks(search, step, large, clock)) widest.set(row, slack);

  const gaps = new Map<number, Gap>();
  for (const [row, slack] of widest) {
    const atRest = Math.max(0, slackAt(region, row, anchor)) + PADDING;
    // No big M is right for a slack without a limit: the program may then miss a face, so it proves nothing.
    if (slack === Infinity) search.incumbent.leaveUndecided(doubts.unbounded);
    gaps.set(row, { widest: slack === Infinity ? atRest + LARGE_M : Math.max(0, slack) + PADDING, atRest });
  }
  return { ...step, gaps };
}

/** The largest slack of each row over all steps, by one LP each. It ends early when the clock does. */
async function widestSlacks(search: FaceSearch, step: Step, rows: Face, clock: Clock): Promise<Map<number, number>> {
  const { problem, solver } = search;
  const slacks = new Map<number, number>();
  if (rows.length === 0) return slacks;
  const program = new ProgramBuilder();
  const change = addStep(program, problem, step);
  const session = openSession(solver, program);
  try {
    for (const row of rows) {
      const cost = new Float64Array(program.cost.length);
      for (const [column, value] of change(row)) cost[column] = -value;
      session.setCost(cost);
      const answer = await session.solve({ ...clock.solveOptions, certify: true });
      if (answer.status === "stopped") break;
      if (answer.status === "infeasible") throw new SolverError(`${solver.name} finds no point where one is known`);
      const slack = slackAt(problem.regions[step.k]!, row, step.start);
      slacks.set(row, answer.status === "optimal" ? slack - answer.objective : Infinity);
    }
  } finally {
    session.dispose();
  }
  return slacks;
}

/** The steps of those observations that can reach their regions; `undefined` where the clock ran out. */
export async function boundedSteps(
  search: FaceSearch,
  among: readonly number[],
  rows: Face,
  clock: Clock,
): Promise<BoundedStep[] | undefined> {
  const steps: BoundedStep[] = [];
  for (const k of among) {
    const step = await boundedStep(search, k, rows, clock);
    if (step) steps.push(step);
    await clock.breathe();
    if (clock.stopped) return undefined;
  }
  return steps;
}

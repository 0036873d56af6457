import { SolverError } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import type { Program, Solver } from "@quantile-io/solver";
import { openSession, solveVerified } from "@quantile-io/solver/internal";
import { tolerances } from "../linear/tolerances.js";
import { type Face, type Region, rowLimits, slackAt } from "./region.js";
import { compactProgram, solverForPoints } from "./region-program.js";

/** A slack counts up to this. It is small, so that most rows can have it at once. */
export const ROOM = 1e4 * tolerances.slack;

/**
 * Every inequality that is tight on the whole face: `null` where the face is empty, and `undefined` where the clock
 * stopped it. From the rows tight at one point, it maximises their slacks, and repeats on the rows that stayed tight
 * until none comes loose. With `among`, it starts from those rows and looks at no other.
 */
export async function closureByProgram(
  region: Region,
  face: Face,
  backend: Solver,
  clock?: Clock,
  among?: Face,
): Promise<number[] | null | undefined> {
  const solver = solverForPoints(backend, region);
  const stated = new Set(face);
  const plain = compactProgram(region, rowLimits(region, face));
  let tight = among && [...among];
  if (!tight) {
    const first = await solveVerified(solver, plain, clock?.solveOptions);
    if (first.status === "infeasible") return null;
    if (first.status === "stopped") return undefined;
    if (first.status !== "optimal") throw new SolverError(`${solver.name} could not find a point of a face`);
    tight = [...region.normals.keys()].filter(
      (row) => row < region.inequalities && !stated.has(row) && slackAt(region, row, first.x) < tolerances.slack,
    );
  }
  const { program, columnOf, pointOf } = withSlacks(region, plain, tight);
  const session = openSession(solver, program);
  try {
    for (let before = Infinity; tight.length > 0 && tight.length < before; ) {
      const cost = new Float64Array(program.cost.length);
      for (const row of tight) cost[columnOf.get(row)!] = -1;
      session.setCost(cost);
      const answer = await session.solve(clock?.solveOptions);
      if (answer.status === "stopped") return undefined;
      if (answer.status === "infeasible" && among) return null;
      if (answer.status !== "optimal")
        throw new SolverError(`${solver.name} could not find a face's tight constraints`);
      const point = pointOf(answer.x);
      before = tight.length;
      tight = tight.filter((row) => slackAt(region, row, point) < tolerances.slack);
    }
    return [...stated, ...tight].sort((a, b) => a - b);
  } finally {
    session.dispose();
  }
}

/**
 * The program with a column for some of the slack of each of these rows. It gains no row: a variable on its bound
 * becomes the sum of two columns, of which the new one is the first step away from the bound.
 */
function withSlacks(
  { width, normals }: Region,
  plain: ReturnType<typeof compactProgram>,
  open: readonly number[],
): { program: Program; columnOf: Map<number, number>; pointOf(x: Float64Array): Float64Array } {
  const [lower, upper] = [[...plain.lower], [...plain.upper]];
  const addColumn = (most: number): number => {
    lower.push(0);
    return upper.push(most) - 1;
  };
  const columnOf = new Map<number, number>();
  const steps = new Map<number, { column: number; sign: number }>();
  for (const row of open) {
    const { columns, values } = normals[row]!;
    if (columns.length !== 1) {
      columnOf.set(row, addColumn(ROOM));
      continue;
    }
    const [j, sign] = [columns[0]!, Math.sign(values[0]!)];
    if (!steps.has(j)) {
      const most = Math.max(0, Math.min(ROOM, (upper[j]! - lower[j]!) / 2));
      if (sign > 0) upper[j]! -= most;
      else lower[j]! += most;
      steps.set(j, { column: addColumn(most), sign });
    }
    columnOf.set(row, steps.get(j)!.column);
  }

  const rows = plain.rows.map((given, at) => {
    const [columns, values] = [Array.from(given.columns), Array.from(given.values)];
    for (let t = 0; t < given.columns.length; t++) {
      const step = steps.get(columns[t]!);
      if (!step) continue;
      columns.push(step.column);
      values.push(step.sign * values[t]!);
    }
    const slack = columnOf.get(plain.general[at]!);
    return slack === undefined
      ? { ...given, columns, values }
      : { ...given, columns: [...columns, slack], values: [...values, -1] };
  });
  const pointOf = (x: Float64Array): Float64Array => {
    const point = x.slice(0, width);
    for (const [j, { column, sign }] of steps) point[j]! += sign * x[column]!;
    return point;
  };
  return { program: { cost: new Float64Array(lower.length), lower, upper, rows }, columnOf, pointOf };
}

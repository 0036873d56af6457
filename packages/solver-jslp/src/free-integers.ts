// The standard form splits a free column in two. If both are integers, the search raises them in turn for ever.
import { SolverError } from "@quantile-io/core";
import type { Program, Solution } from "@quantile-io/solver";

/** Each integer that no row bounds doubles the work. */
const MOST_SPLITS = 10;

/** Gives each free integer a bound: the one that the rows imply, or else its sign, with both signs tried. */
export async function solveWithBoundedIntegers(
  program: Program,
  solve: (program: Program) => Promise<Solution>,
  splits = 0,
): Promise<Solution> {
  const column = program.integers?.find((j) => program.lower[j] === -Infinity && program.upper[j] === Infinity);
  if (column === undefined) return solve(program);
  const within = (side: "lower" | "upper", limit: number, depth: number): Promise<Solution> =>
    solveWithBoundedIntegers({ ...program, [side]: Array.from(program[side]).with(column, limit) }, solve, depth);

  for (const sign of [1, -1]) {
    const cost = Array.from(program.cost, (_, j) => (j === column ? sign : 0));
    const end = await solve({ ...program, cost, integers: [] });
    if (end.status === "unbounded") continue;
    if (end.status !== "optimal") return { status: end.status };
    // Rounding outwards keeps the bound true whatever the LP's error.
    const extreme = end.x[column]!;
    return sign > 0 ? within("lower", Math.floor(extreme), splits) : within("upper", Math.ceil(extreme), splits);
  }
  if (splits === MOST_SPLITS) {
    throw new SolverError(`jslp takes at most ${MOST_SPLITS} integers that nothing bounds; give bounds, or try highs`);
  }
  const halves = [await within("lower", 0, splits + 1), await within("upper", -1, splits + 1)];
  if (halves.some(({ status }) => status === "unbounded")) return { status: "unbounded" };
  const objective = (x: ArrayLike<number>): number =>
    Array.from(x).reduce((sum, v, j) => sum + v * program.cost[j]!, 0);
  const [x] = halves
    .flatMap((half) => ("x" in half && half.x ? [half.x] : []))
    .sort((a, b) => objective(a) - objective(b));
  if (halves.some(({ status }) => status === "stopped")) return { status: "stopped", x };
  return x ? { status: "optimal", x } : { status: "infeasible" };
}

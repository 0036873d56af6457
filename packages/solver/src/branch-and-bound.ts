// Depth-first branch and bound over the backend's verified LPs. It is for small programs only: there a backend spends
// longer in setting up its own search than this one takes, and gives no proof that can be checked.
import { SolverError } from "@quantile-io/core";
import { Enumeration, logPoints, MOST_POINTS, reducedCosts } from "./enumeration.js";
import type { Incumbent } from "./incumbent.js";
import type { Limits } from "./program.js";
import type { Verified } from "./verified.js";
import type { WorkingProgram } from "./working-program.js";

/** A bound farther off than this prunes nothing, and would only spoil the scaling. */
const FARTHEST_FIXING = 1000;
/** After an enumeration that was too long, the next must have fewer points, by this much in their log. */
const FEWER = 3;

/** Whether the search ended, which proves that nothing beats the incumbent, or that there is no point at all. */
export async function branchAndBound(
  program: WorkingProgram,
  incumbent: Incumbent,
  solveRelaxation: (node: Limits) => Promise<Verified>,
  mostNodes: number,
): Promise<boolean> {
  const open = [{ lower: program.lower.slice(), upper: program.upper.slice(), bound: -Infinity }];
  let mostPoints = MOST_POINTS;
  for (let solved = 0, node = open.pop(); node; node = open.pop()) {
    if (node.bound >= incumbent.cutoff) continue;
    if (solved++ === mostNodes) return false;
    const relaxed = await solveRelaxation(node).catch(unlessSolverError);
    if (relaxed?.status === "infeasible") continue;
    if (relaxed?.status !== "optimal") return false;
    const { x, objective: bound, duals } = relaxed;
    if (bound >= incumbent.cutoff) continue;
    for (const round of [Math.round, Math.floor, Math.ceil]) incumbent.offer(rounded(program, x, round));
    if (bound >= incumbent.cutoff) continue;

    const column = mostFractional(program, x);
    if (column === undefined) return false;
    if (duals) {
      if (incumbent.best) fixByReducedCosts(program, node, x, duals, incumbent.best.objective - bound);
      const points = logPoints(program, node);
      if (points <= mostPoints) {
        if (new Enumeration(program, incumbent, node, duals).run()) continue;
        mostPoints = points - FEWER;
      }
    }
    const down = { lower: node.lower, upper: node.upper.with(column, Math.floor(x[column]!)), bound };
    const up = { lower: node.lower.with(column, Math.ceil(x[column]!)), upper: node.upper.slice(), bound };
    open.push(...(Math.round(x[column]!) < x[column]! ? [up, down] : [down, up]));
  }
  return true;
}

function unlessSolverError(error: unknown): undefined {
  if (!(error instanceof SolverError)) throw error;
}

function rounded({ integers }: WorkingProgram, x: Float64Array, round: (value: number) => number): Float64Array {
  const point = x.slice();
  for (const j of integers) point[j] = round(x[j]!);
  return point;
}

/** However small the fraction: beside a big M it may be all that makes the point feasible. */
function mostFractional({ integers }: WorkingProgram, x: Float64Array): number | undefined {
  let column: number | undefined;
  let most = 0;
  for (const j of integers) {
    const fraction = Math.abs(x[j]! - Math.round(x[j]!));
    if (fraction > most) [column, most] = [j, fraction];
  }
  return column;
}

/** An integer at a bound cannot move so far that its reduced cost uses up the gap to the incumbent. */
function fixByReducedCosts(
  program: WorkingProgram,
  { lower, upper }: Limits,
  x: Float64Array,
  duals: Float64Array,
  gap: number,
): void {
  const reduced = reducedCosts(program, duals);
  for (const j of program.integers) {
    const steps = Math.floor(gap / Math.abs(reduced[j]!));
    if (steps > FARTHEST_FIXING) continue;
    if (reduced[j]! > 0 && x[j] === lower[j]) upper[j] = Math.min(upper[j]!, lower[j]! + steps);
    else if (reduced[j]! < 0 && x[j] === upper[j]) lower[j] = Math.max(lower[j]!, upper[j]! - steps);
  }
}

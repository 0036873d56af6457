import { allowedGap } from "./checks.js";
import { Incumbent } from "./incumbent.js";
import type { Row } from "./program.js";
import { solveTrivial } from "./trivial.js";
import { dot, largest } from "./vectors.js";
import type { Verified } from "./verified.js";
import { STOPPED, type Verifier, withoutCost } from "./verifier.js";
import { WorkingProgram } from "./working-program.js";

/** How many false assignments are cut off before the backend is given up. */
const MOST_CUTS = 50;

/**
 * Solves a program with integers. Points are checked in full; that none is better rests on the backend's own search.
 *
 * Beside a big M, a backend's integrality tolerance lets through assignments that break a row once rounded. Such an
 * assignment is solved exactly as an LP, kept if it is the best so far, and cut off before the search runs again.
 */
export async function solveInteger(
  verifier: Verifier,
  program: WorkingProgram,
  incumbent: Incumbent,
): Promise<Verified> {
  for (let searched = program, cuts = 0; ; cuts++) {
    const answer = await verifier.ask(searched, cuts === 0 ? incumbent.best?.x : undefined);
    if (answer?.status === "unbounded") return verifyUnbounded(verifier, program);
    if (answer?.status === "stopped") {
      incumbent.offer(answer.x);
      const { best } = incumbent;
      const ceiling = best?.objective ?? Infinity;
      // Before any cut, a bound above a feasible point is false.
      const isFalse = best && cuts === 0 && answer.bound! > ceiling + allowedGap(program, best.x);
      const proved = Number.isFinite(answer.bound) && !isFalse;
      return { status: "stopped", ...best, ...(proved && { bound: Math.min(answer.bound!, ceiling) }) };
    }
    if (answer?.status === "infeasible") {
      if (!incumbent.best) return { status: "infeasible" };
      if (cuts === 0) throw verifier.refusal('"infeasible" for a program with a known feasible point');
      return { status: "optimal", ...incumbent.best };
    }
    if (answer?.status !== "optimal") throw verifier.refusal("an answer with no known status");

    const fault = incumbent.offer(answer.x);
    if (fault) {
      if (answer.x?.length !== program.cost.length || !Number.isFinite(largest(answer.x))) {
        throw verifier.refusal(`a point that ${fault}`);
      }
      const exact = await solveAssignment(verifier, program, answer.x);
      if (exact.status === "optimal") incumbent.offer(exact.x);
      if (exact.status === "stopped") return { status: "stopped", ...incumbent.best };
      if (exact.status === "unbounded") return exact;
    }
    const { best } = incumbent;
    if (best) {
      const gap = (best.objective - dot(program.cost, answer.x)) / allowedGap(program, best.x);
      if (gap < -1 && cuts === 0) throw verifier.refusal('an "optimal" point that is worse than a known one');
      if (gap <= 1) return { status: "optimal", ...best };
    }
    const cut = cuts < MOST_CUTS ? exclusion(program, answer.x) : undefined;
    if (!cut) throw verifier.refusal(`a point that ${fault ?? "is optimal only before its integers are rounded"}`);
    searched = new WorkingProgram({ ...searched, rows: [...searched.rows, cut] });
  }
}

async function verifyUnbounded(verifier: Verifier, program: WorkingProgram): Promise<Verified> {
  if (largest(program.cost) === 0) throw verifier.refusal('"unbounded" for a program with no cost');
  const costless = withoutCost(program);
  const feasible = await solveInteger(verifier, costless, new Incumbent(costless));
  if (feasible.status === "optimal") return verifier.verifyDirection(program);
  return feasible.status === "infeasible" ? feasible : STOPPED;
}

/** The best point that has the same integers as `x`, once they are rounded. */
async function solveAssignment(verifier: Verifier, program: WorkingProgram, x: ArrayLike<number>): Promise<Verified> {
  const lower = program.lower.slice();
  const upper = program.upper.slice();
  for (const j of program.integers) {
    lower[j] = Math.max(lower[j]!, Math.round(x[j]!));
    upper[j] = Math.min(upper[j]!, Math.round(x[j]!));
  }
  const fixed = new WorkingProgram({ ...program, lower, upper, integers: [] });
  return solveTrivial(fixed)?.status === "infeasible" ? { status: "infeasible" } : verifier.solveLinear(fixed, false);
}

/** The row that forbids exactly this assignment. There is one only if each integer sits at a bound. */
function exclusion({ integers, lower, upper }: WorkingProgram, x: ArrayLike<number>): Row | undefined {
  const values = integers.map((j) => (Math.round(x[j]!) === lower[j] ? 1 : Math.round(x[j]!) === upper[j] ? -1 : 0));
  if (values.includes(0)) return undefined;
  const here = dot(
    values,
    integers.map((j) => Math.round(x[j]!)),
  );
  return { columns: integers, values, lower: here + 1, upper: Infinity };
}

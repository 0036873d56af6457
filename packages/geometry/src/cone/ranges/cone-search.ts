import { SolverError } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { openSession, type Session, type Term } from "@quantile-io/solver/internal";
import { OutOfTime } from "../source.js";
import type { ConeProgram } from "./cone-program.js";

/** One loaded program, over which one sum of weights after another is minimised. All is in the program's units. */
export class ConeSearch {
  private readonly session: Session;

  constructor(
    readonly program: ConeProgram,
    readonly width: number,
    solver: Solver,
    private readonly clock: Clock,
  ) {
    this.session = openSession(solver, { ...program, cost: new Float64Array(program.lower.length) });
  }

  /** Holds each weight between two limits. */
  confine(limitsOf: (j: number) => readonly [number, number]): void {
    const [lower, upper] = [Float64Array.from(this.program.lower), Float64Array.from(this.program.upper)];
    for (let j = 0; j < this.width; j++) [lower[j], upper[j]] = limitsOf(j);
    this.session.setColumnLimits(lower, upper);
  }

  /** -Infinity where the sum falls without end, and Infinity where the confined cone is empty. */
  async least(terms: Iterable<Term>): Promise<{ value: number; at?: Float64Array }> {
    const { session, clock } = this;
    await clock.breathe();
    const cost = new Float64Array(this.program.lower.length);
    for (const [j, weight] of terms) cost[j] = weight;
    session.setCost(cost);
    const answer = await session.solve(clock.solveOptions);
    if (answer.status === "optimal") return { value: answer.objective, at: answer.x.slice(0, this.width) };
    if (answer.status !== "stopped") return { value: answer.status === "unbounded" ? -Infinity : Infinity };
    throw clock.stopped ? new OutOfTime() : new SolverError("the solver stopped without an answer");
  }

  dispose(): void {
    this.session.dispose();
  }
}

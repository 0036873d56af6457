import { SolverError } from "@quantile-io/core";
import { Clock, checkArgument } from "@quantile-io/core/internal";
import { IntegerSession } from "./integer-session.js";
import type { Edge, Program, Solution } from "./program.js";
import type { Solver, WarmProgram } from "./solver.js";
import { solveTrivial } from "./trivial.js";
import { dot } from "./vectors.js";
import type { Verified, VerifyOptions } from "./verified.js";
import { asSolverError, STOPPED, Verifier } from "./verifier.js";
import { WorkingProgram } from "./working-program.js";

/** A program that can be changed and solved again on any backend. Await each solve before the next call. */
export interface Session extends Omit<WarmProgram, "solve"> {
  /** Rejects with a `SolverError` where no answer passes its checks. The session stays usable. */
  solve(options?: VerifyOptions): Promise<Verified>;
}

/** Opens a session, which starts each solve warm where the backend can. */
export function openSession(solver: Solver, program: Program): Session {
  checkArgument("openSession", "program", program, "a program");
  return new VerifiedSession(solver, program, true);
}

/** Solves a program once. */
export async function solveVerified(solver: Solver, program: Program, options?: VerifyOptions): Promise<Verified> {
  checkArgument("solveVerified", "program", program, "a program");
  const session = new VerifiedSession(solver, program, false);
  try {
    return await session.solve(options);
  } finally {
    session.dispose();
  }
}

class VerifiedSession implements Session {
  private readonly program: WorkingProgram;
  private readonly integer: IntegerSession | undefined;
  private warm: WarmProgram | undefined;
  /** What changed since the backend last solved. It never sees the limits of a trivial program. */
  private changed = { cost: false, columns: false, rows: false };

  constructor(
    private readonly solver: Solver,
    program: Program,
    private readonly keepLoaded: boolean,
  ) {
    this.program = new WorkingProgram(program);
    if (this.program.integers.length === 0) return;
    const isWarm = keepLoaded && solver.load !== undefined;
    this.integer = new IntegerSession(solver, this.program, (relaxation) => openSession(solver, relaxation), isWarm);
  }

  setCost(cost: ArrayLike<number>): void {
    this.program.setCost(cost);
    this.changed.cost = true;
  }

  setColumnLimits(lower: ArrayLike<number>, upper: ArrayLike<number>): void {
    this.program.setColumnLimits(lower, upper);
    this.changed.columns = true;
  }

  setRowLimits(lower: ArrayLike<number>, upper: ArrayLike<number>): void {
    this.program.setRowLimits(lower, upper);
    this.changed.rows = true;
  }

  async solve(options: VerifyOptions = {}): Promise<Verified> {
    if (this.integer) return this.inCallersUnits(await this.integer.solve(options));
    const { solver, program } = this;
    const { timeLimit, signal, certify = false } = options;
    const verifier = new Verifier(solver, new Clock(timeLimit, signal));
    const trivial = solveTrivial(program);
    if (trivial) return this.inCallersUnits(this.trusted(trivial));
    if (verifier.clock.stopped) return STOPPED;
    if (this.keepLoaded && solver.load) {
      try {
        const answer = await this.loaded().solve(verifier.clock.solveOptions);
        return this.inCallersUnits(await verifier.verifyLinear(program, answer, certify));
      } catch {
        // The basis may be at fault, so it is dropped. If the program is, the cold solve fails too.
        this.dispose();
      }
    }
    return this.inCallersUnits(await verifier.solveLinear(program, certify));
  }

  /** They are unchecked: a caller must test how far the limits allow a step along each. */
  edges(): readonly Edge[] {
    try {
      return this.warm?.edges?.() ?? [];
    } catch (error) {
      // Edges only save work, so a backend that reports a failure gives none. Any other error is a fault to be seen.
      if (error instanceof SolverError) return [];
      throw error;
    }
  }

  dispose(): void {
    const { warm } = this;
    this.warm = undefined;
    this.integer?.dispose();
    try {
      warm?.dispose();
    } catch (error) {
      throw asSolverError(this.solver, error);
    }
  }

  private loaded(): WarmProgram {
    const { program, changed, warm } = this;
    this.changed = { cost: false, columns: false, rows: false };
    if (!warm) {
      // The backend gets copies of what changes, since it may keep them.
      const { cost, lower, upper, rows } = program;
      const copy = {
        cost: cost.slice(),
        lower: lower.slice(),
        upper: upper.slice(),
        rows: rows.map((row) => ({ ...row })),
      };
      this.warm = this.solver.load!(copy);
      return this.warm;
    }
    if (changed.cost) warm.setCost(program.cost);
    if (changed.columns) warm.setColumnLimits(program.lower, program.upper);
    if (changed.rows) {
      warm.setRowLimits(
        program.rows.map((row) => row.lower),
        program.rows.map((row) => row.upper),
      );
    }
    return warm;
  }

  private trusted(answer: Solution): Verified {
    if (answer.status === "infeasible") return { status: "infeasible", ray: new Float64Array(answer.ray!) };
    if (answer.status !== "optimal") return { status: answer.status };
    const x = new Float64Array(answer.x);
    return { status: "optimal", x, objective: dot(this.program.cost, x), duals: new Float64Array(answer.duals!) };
  }

  /** Undoes the working program's scaling. */
  private inCallersUnits(answer: Verified): Verified {
    const { rows, costFactor } = this.program;
    const rescale = (weights: Float64Array | undefined, divisor: number): void => {
      for (let i = 0; weights && i < rows.length; i++) weights[i]! *= rows[i]!.factor / divisor;
    };
    if (answer.status === "infeasible") rescale(answer.ray, 1);
    if (answer.status === "optimal") {
      rescale(answer.duals, costFactor);
      return { ...answer, objective: answer.objective / costFactor };
    }
    if (answer.status !== "stopped") return answer;
    const { objective, bound } = answer;
    return {
      ...answer,
      ...(objective !== undefined && { objective: objective / costFactor }),
      ...(bound !== undefined && { bound: bound / costFactor }),
    };
  }
}

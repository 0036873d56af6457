import { SolverError } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import { checkedDuals, checkedPoint, checkedRay, isEndless } from "./checks.js";
import type { Multipliers, Program, Solution } from "./program.js";
import { directionProgram, dualProgram, farkasProgram } from "./proof-programs.js";
import { equilibrated, type Restatement, refinement, unchanged, widened } from "./restatements.js";
import type { SolveOptions, Solver } from "./solver.js";
import { solveTrivial } from "./trivial.js";
import { dot, largest } from "./vectors.js";
import type { Verified } from "./verified.js";
import { WorkingProgram } from "./working-program.js";

export const STOPPED: Verified = { status: "stopped" };

const MOST_REFINEMENTS = 4;

/** Gets answers from one backend within one time limit, and lets through only those that pass their checks. */
export class Verifier {
  constructor(
    private readonly solver: Solver,
    readonly clock: Clock,
  ) {}

  /** The backend's unchecked answer, from a cold start. */
  async ask(program: WorkingProgram, start?: SolveOptions["start"]): Promise<Solution> {
    return solveTrivial(program) ?? (await this.call(program, start));
  }

  /**
   * Solves an LP cold. If no attempt passes it looks for a ray, since backends fail most on infeasible programs and the
   * Farkas program is never one. Then it looks for an endless direction, and only then does it try widened rows.
   */
  async solveLinear(program: WorkingProgram, certify: boolean): Promise<Verified> {
    const verify = (answer: Solution): Promise<Verified> => this.verifyLinear(program, answer, certify);
    return this.firstToPass(program, verify).catch((fault: unknown) =>
      verify({ status: "infeasible" })
        .catch(() => verify({ status: "unbounded" }))
        .catch(async () => verify(await this.call(widened(program))))
        .catch(() => Promise.reject(fault)),
    );
  }

  async verifyLinear(program: WorkingProgram, answer: Solution, certify: boolean): Promise<Verified> {
    switch (answer?.status) {
      case "optimal":
        return this.verifyOptimum(program, answer, certify);
      case "infeasible":
        return this.verifyInfeasible(program, answer.ray);
      case "unbounded": {
        const feasible = await this.solveLinearPoint(program);
        return feasible.status === "optimal" ? this.verifyDirection(program) : feasible;
      }
      case "stopped": {
        // An LP's bound would need duals, so none is passed on.
        const x = checkedPoint(program, answer.x);
        return typeof x === "string" ? STOPPED : { status: "stopped", x, objective: dot(program.cost, x) };
      }
      default:
        throw this.refusal("an answer with no known status");
    }
  }

  /** Confirms that a feasible program is unbounded, by a direction that improves the cost for ever. */
  async verifyDirection(program: WorkingProgram): Promise<Verified> {
    const fault = '"unbounded" for a program whose cost improves for ever in no direction';
    return this.prove(directionProgram(program), fault, (x) =>
      isEndless(program, x) ? { status: "unbounded" } : undefined,
    );
  }

  refusal(what: string): SolverError {
    return new SolverError(`${this.solver.name} returned ${what}; rescale the model or try another solver`);
  }

  /**
   * Asks until `verify` accepts an answer, and otherwise throws the first fault. An optimum that fails is refined. Then
   * all is tried again in other units.
   */
  private async firstToPass(
    program: WorkingProgram,
    verify: (answer: Solution) => Promise<Verified>,
  ): Promise<Verified> {
    let fault: unknown;
    for (const restate of [unchanged, equilibrated]) {
      const view = restate(program);
      let step: Restatement | undefined = unchanged(view.program);
      for (let round = 0; step && round <= MOST_REFINEMENTS; round++) {
        let answer: Solution | undefined;
        try {
          answer = step.restore(await this.call(step.program));
          return await verify(view.restore(answer));
        } catch (error) {
          fault ??= asSolverError(this.solver, error);
        }
        step = answer?.status === "optimal" ? refinement(view.program, answer) : undefined;
      }
    }
    throw fault;
  }

  /** Solves a program whose optimum is a proof, until `accept` makes an answer of one. */
  private async prove(
    proofs: Program,
    fault: string,
    accept: (x: ArrayLike<number>) => Verified | undefined,
  ): Promise<Verified> {
    const verify = async (answer: Solution): Promise<Verified> => {
      if (answer?.status === "stopped") return STOPPED;
      const proved = answer?.status === "optimal" && answer.x && accept(answer.x);
      if (!proved) throw this.refusal(fault);
      return proved;
    };
    const program = new WorkingProgram(proofs);
    const trivial = solveTrivial(program);
    return trivial ? verify(trivial) : this.firstToPass(program, verify);
  }

  private async call(program: Program, start?: SolveOptions["start"]): Promise<Solution> {
    if (this.clock.stopped) return STOPPED;
    try {
      const answer = await this.solver.solve(program, { ...this.clock.solveOptions, start });
      const unasked = answer?.status === "stopped" && this.clock.limit === Infinity && !this.clock.stopped;
      if (unasked) throw this.refusal('"stopped" though nothing asked it to stop');
      return answer;
    } catch (error) {
      throw asSolverError(this.solver, error);
    }
  }

  private async verifyOptimum(
    program: WorkingProgram,
    answer: Solution & { status: "optimal" },
    certify: boolean,
  ): Promise<Verified> {
    const x = checkedPoint(program, answer.x);
    if (typeof x === "string") throw this.refusal(`a point that ${x}`);
    const objective = dot(program.cost, x);
    if (largest(program.cost) === 0) {
      return { status: "optimal", x, objective, duals: new Float64Array(program.rows.length) };
    }
    if (!answer.duals && !certify) return { status: "optimal", x, objective };
    const provedBy = (weights: Multipliers | undefined): Verified | undefined => {
      const duals = checkedDuals(program, x, weights);
      return duals && { status: "optimal", x, objective, duals };
    };
    const proved = provedBy(answer.duals);
    if (proved) return proved;
    const dual = dualProgram(program, x);
    const fault = "a point that no duals prove optimal";
    const found = await this.prove(dual.program, fault, (weights) => provedBy(dual.multipliers(weights)));
    return found.status === "stopped" ? { status: "stopped", x, objective } : found;
  }

  private async verifyInfeasible(program: WorkingProgram, given: Multipliers | undefined): Promise<Verified> {
    const provedBy = (weights: Multipliers | undefined): Verified | undefined => {
      const ray = checkedRay(program, weights);
      return ray && { status: "infeasible", ray };
    };
    const proved = provedBy(given);
    if (proved) return proved;
    const farkas = farkasProgram(program);
    return this.prove(farkas.program, '"infeasible" without a proof', (weights) =>
      provedBy(farkas.multipliers(weights)),
    );
  }

  /** Any feasible point, as "optimal", or the proof that there is none. */
  private async solveLinearPoint(program: WorkingProgram): Promise<Verified> {
    const costless = withoutCost(program);
    return this.firstToPass(costless, async (answer) => {
      if (answer?.status === "unbounded") throw this.refusal('"unbounded" for a program with no cost');
      return answer?.status === "stopped" ? STOPPED : this.verifyLinear(costless, answer, false);
    });
  }
}

export function withoutCost(program: WorkingProgram): WorkingProgram {
  return new WorkingProgram({ ...program, cost: new Float64Array(program.cost.length) });
}

/** Whatever a backend throws is a failure of that backend. */
export function asSolverError(solver: Pick<Solver, "name">, error: unknown): SolverError {
  const reason = error instanceof Error ? error.message : String(error);
  return error instanceof SolverError ? error : new SolverError(`${solver.name} failed: ${reason}`, { cause: error });
}

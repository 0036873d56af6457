import { type ByName, type Model, SolverError } from "@quantile-io/core";
import { significant } from "@quantile-io/core/internal";
import { type SolveResult, solve } from "@quantile-io/geometry";
import { dualNorm, forwardProgram, Hull, normalAlong } from "@quantile-io/geometry/internal";
import type { Program, Solver } from "@quantile-io/solver";
import { openSession, type Session } from "@quantile-io/solver/internal";

/** A multiplier this small, beside the largest cost, may be a tie. */
const TIE = 1e-7;

/** `solve` for one model after another, on one loaded program for as long as the coefficients stay the same. */
export class WarmForward {
  private loaded: { model: Model; readonly session: Session } | undefined;

  constructor(
    private readonly solver: Solver,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** The models must have the same variables and constraints, and an objective with an entry for each variable. */
  async solve(model: Model): Promise<SolveResult> {
    const { solver, signal } = this;
    const program = forwardProgram(model);
    const answer = await this.load(model, program).solve({ signal, certify: true });
    if (answer.status === "unbounded" || answer.status === "stopped") return { status: answer.status };
    // Among tied optima a warm start picks by what came before. A cold one makes each row independent of the others.
    if (answer.status === "infeasible" || !isOnlyOptimum(program, answer.duals!)) {
      return solve(model, { solver, signal, relax: true });
    }
    const decision = decisionOf(model, answer.x);
    const total = model.variables.reduce((sum, { name }) => sum + model.objective[name]! * decision[name]!, 0);
    return { status: "optimal", objective: significant(total), decision };
  }

  /** An optimum of another objective for the last model, which must have had one. */
  async solveAgain(objective: ByName): Promise<ByName | "unbounded" | "stopped"> {
    const { model, session } = this.loaded!;
    session.setCost(forwardProgram({ ...model, objective, constraints: [] }).cost);
    const answer = await session.solve({ signal: this.signal });
    if (answer.status === "infeasible") {
      throw new SolverError(
        `${this.solver.name} calls the same limits feasible for one cost and infeasible for another`,
      );
    }
    return answer.status === "optimal" ? decisionOf(model, answer.x) : answer.status;
  }

  dispose(): void {
    this.loaded?.session.dispose();
    this.loaded = undefined;
  }

  private load(model: Model, program: Program): Session {
    const before = this.loaded?.model.constraints;
    if (model.constraints.some(({ coefficients }, at) => coefficients !== before?.[at]?.coefficients)) this.dispose();
    this.loaded ??= { model, session: openSession(this.solver, program) };
    this.loaded.model = model;
    const { session } = this.loaded;
    session.setCost(program.cost);
    session.setColumnLimits(program.lower, program.upper);
    session.setRowLimits(
      program.rows.map(({ lower }) => lower),
      program.rows.map(({ upper }) => upper),
    );
    return session;
  }
}

function decisionOf({ variables }: Model, x: Float64Array): ByName {
  return Object.fromEntries(variables.map(({ name }, j) => [name, significant(x[j]!)]));
}

/** Every optimum is tight wherever a multiplier is nonzero. True where those limits and the equalities fix one point. */
function isOnlyOptimum({ cost, lower, upper, rows }: Program, duals: Float64Array): boolean {
  const tie = TIE * dualNorm(cost, "1");
  const reduced = Float64Array.from(cost);
  rows.forEach(({ columns, values }, at) => {
    for (let t = 0; t < columns.length; t++) reduced[columns[t]!]! -= duals[at]! * values[t]!;
  });
  const open = [...reduced.keys()].filter((j) => Math.abs(reduced[j]!) <= tie && lower[j] !== upper[j]);
  const holding = rows.filter((row, at) => row.lower === row.upper || Math.abs(duals[at]!) > tie);
  if (holding.length < open.length) return false;
  const positions = new Map(open.map((j, position) => [j, position]));
  const normals = holding.map(({ columns, values }) => {
    const part = new Float64Array(open.length);
    for (let t = 0; t < columns.length; t++)
      if (positions.has(columns[t]!)) part[positions.get(columns[t]!)!] = values[t]!;
    return normalAlong(part);
  });
  return new Hull(open.length, normals).span([...normals.keys()]).dimension === 0;
}

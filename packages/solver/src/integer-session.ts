import { SolverError } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import { branchAndBound } from "./branch-and-bound.js";
import { Enumeration, logPoints, MOST_POINTS } from "./enumeration.js";
import { Incumbent } from "./incumbent.js";
import { solveInteger } from "./integer-verifier.js";
import type { Limits, Program, Row } from "./program.js";
import type { Session } from "./session.js";
import type { Solver } from "./solver.js";
import { largest } from "./vectors.js";
import type { Verified, VerifyOptions } from "./verified.js";
import { Verifier } from "./verifier.js";
import type { WorkingProgram } from "./working-program.js";

/** Up to this many coefficients, a program is first searched over verified LPs. */
const SMALL = 1000;
/** That search gives way to the backend's after this many nodes: about where it stops being the faster, or as a proof. */
const MOST_NODES = { forSpeed: 300, forProof: 2000 };
/** An integrality tolerance of 1e-5, which is usual, lets a coefficient much above this move a row by a whole unit. */
const USUAL_RANGE = 1e4;

/** Whether a program with integers is first searched here, and only then by the backend. */
export const isSmall = (rows: readonly Pick<Row, "columns">[]): boolean =>
  rows.reduce((entries, row) => entries + row.columns.length, 0) <= SMALL;

/** Solves a changing program with integers, in its working units. */
export class IntegerSession {
  private readonly isSmall: boolean;
  private relaxation: Session | undefined;
  /** Searches over verified LPs that ended, less those that gave way. Once it is negative, they only cost time. */
  private credit = 0;
  /** The duals of the last first relaxation. Any give a valid bound, and those of a like program give a good one. */
  private duals: Float64Array | undefined;
  /** As `credit`, for enumerations with those duals. */
  private enumerations = 0;

  constructor(
    private readonly solver: Solver,
    private readonly program: WorkingProgram,
    private readonly open: (relaxation: Program) => Session,
    private readonly isWarm: boolean,
  ) {
    this.isSmall = isSmall(program.rows);
  }

  async solve({ timeLimit, signal, start, certify }: VerifyOptions): Promise<Verified> {
    const { solver, program } = this;
    if (!solver.integers) throw new SolverError(`${solver.name} cannot solve programs with integers; try highs`);
    const clock = new Clock(timeLimit, signal);
    const incumbent = new Incumbent(program);
    incumbent.offer(start);
    if (this.isSmall && (certify || (this.isWarm && this.credit >= 0))) {
      const mostNodes = certify ? MOST_NODES.forProof : MOST_NODES.forSpeed;
      const ended =
        this.enumerated(incumbent, clock) ||
        (await branchAndBound(program, incumbent, this.relaxations(clock.share(0.5)), mostNodes));
      this.credit += ended ? 1 : -1;
      if (ended) return incumbent.best ? { status: "optimal", ...incumbent.best } : { status: "infeasible" };
    }
    const answer = await solveInteger(new Verifier(solver, clock), program, incumbent);
    const doubt = doubtAbout(solver, program);
    return doubt && answer.status !== "unbounded" ? { ...answer, doubt } : answer;
  }

  dispose(): void {
    this.relaxation?.dispose();
  }

  /** Whether the last duals prove an optimum with no LP at all. */
  private enumerated(incumbent: Incumbent, clock: Clock): boolean {
    const { program, duals } = this;
    if (!duals || this.enumerations < 0 || clock.stopped || logPoints(program, program) > MOST_POINTS) return false;
    const ended = new Enumeration(program, incumbent, program, duals).run();
    this.enumerations += ended ? 1 : -1;
    return ended;
  }

  private relaxations(clock: Clock): (node: Limits) => Promise<Verified> {
    const { cost, lower, upper, rows } = this.program;
    this.relaxation ??= this.open({ cost, lower, upper, rows });
    const { relaxation } = this;
    relaxation.setCost(cost);
    relaxation.setRowLimits(
      rows.map((row) => row.lower),
      rows.map((row) => row.upper),
    );
    this.duals = undefined;
    return async (node) => {
      relaxation.setColumnLimits(node.lower, node.upper);
      const answer = await relaxation.solve({ ...clock.solveOptions, certify: true });
      if (answer.status === "optimal") this.duals ??= answer.duals;
      return answer;
    };
  }
}

/** Why the backend's own search cannot be trusted with this program, if it cannot. */
function doubtAbout({ name, integerRange = USUAL_RANGE }: Solver, { cost, rows }: WorkingProgram): string | undefined {
  const rangeOf = (values: ArrayLike<number>, least: number): number =>
    largest(values) / Array.from(values).reduce((size, value) => Math.min(size, Math.abs(value) || size), least);
  // A row's limit can matter to its last whole unit. Costs meet a tighter tolerance than integers do.
  const range = rows.reduce((most, row) => Math.max(most, rangeOf(row.values, 1)), rangeOf(cost, Infinity) / 100);
  if (range <= integerRange) return undefined;
  return (
    `${name} can miss a better decision in whole numbers where coefficients differ as widely as these; ` +
    "rescale the model, tighten any big M, or compare with another solver"
  );
}

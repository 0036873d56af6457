import type { ByName, Candidate, Model, NoFit, Observation, Progress, Recency, StopReason } from "@quantile-io/core";
import { SolverError } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import { CostSpace, type DistanceOracle, type Face } from "@quantile-io/geometry/internal";
import type { Design, HeldOut } from "@quantile-io/learner/internal";
import type { meter } from "@quantile-io/solver/internal";
import { designOf } from "../rows/design.js";
import type { Settings } from "./options.js";
import { oracleFor, type Problem } from "./problem.js";
import { electorateOf } from "./votes.js";

/** What a method returns: what it found, and what it proved. One shared step verifies it and builds the fit. */
export interface Outcome {
  /** Rows that a quorum supports being tight. They need not be closed. */
  readonly face?: Face | undefined;
  /** Observations that were shown to support it at the given radius. They stand where there is no time to measure them. */
  readonly supporters?: readonly number[] | undefined;
  /** Where all observations have one region: a point of that face, which saves verification its own search for one. */
  readonly point?: Float64Array | undefined;
  /** Where matrices vary: the supporters of that face that one cost suits. */
  readonly members?: readonly number[] | undefined;
  /** In place of a face, where each observation has its own: a cost in the frame, to be minimised. */
  readonly cost?: Float64Array | undefined;
  /** A proved limit on the criterion. 0 proves that there is no fit. */
  readonly upperBound: number;
  /** Whether nothing better exists, in tau too where the method chose it. With a given tau, reaching the bound is enough. */
  readonly proved: boolean;
  /** Set where the bound says nothing about the cost, so that reaching it is no proof. */
  readonly unprovable?: boolean;
  /** Where the method chose tau: no smaller radius reaches this size. */
  readonly radiusLowerBound?: number | undefined;
  /** Where there is no fit, and the method has itself found what would give one. */
  readonly wouldWork?: NoFit["wouldWork"];
  readonly candidates?: readonly Candidate[];
  /** The smallest radius at which some facet has a quorum. */
  readonly leastRadius?: number | undefined;
}

/** A radius is tau in the frame's units. */
export type MethodFunction = (run: Run, radius: number) => Promise<Outcome>;

export type Effort = Pick<Progress, "solverCalls" | "solverSeconds" | "facesTested" | "work">;

const WATCH_MS = 20;
const OVERTIME_SECONDS = 0.3;

/** One fit under way: its inputs, its clock, and what it has to tell the caller. */
export class Run {
  costs: CostSpace;
  readonly warnings: string[] = [];
  /** Set where a solver or a thread failed, and the best answer so far stands. */
  failure: Error | undefined;
  /** Whether a step ran out of its share of the time. */
  cutShort = false;
  /** Whether the rows seem to lie at no vertex, so that a curved cost is tried and a rough linear fit may do. */
  liesInside = false;
  /** Where the rows have times: how much less the old ones count. */
  recency: Recency | undefined;
  /** What the last verdict was given to judge by. */
  heldOut: HeldOut<ByName> | undefined;
  private rowDesign: Design | undefined;
  private recounted: Float64Array | undefined;
  private state: Omit<Progress, "seconds" | keyof Effort> = { phase: "prepare", best: 0 };
  private readonly elsewhere = { solverCalls: 0, solverSeconds: 0, facesTested: 0, work: 0 };

  constructor(
    readonly model: Model,
    readonly observations: readonly Observation[],
    public problem: Problem,
    readonly settings: Settings,
    public clock: Clock,
    readonly solver: ReturnType<typeof meter>,
  ) {
    this.costs = new CostSpace(problem, this.solver);
  }

  /** What each observation counts for, which are not independent, and their times. */
  get design(): Design {
    this.rowDesign ??= designOf(this.observations, this.settings);
    return this.rowDesign;
  }

  /** What each observation counts for in the final fit: its count in the design, less what its age takes. */
  get counts(): Float64Array {
    return this.recounted ?? this.design.counts;
  }

  /** A run of another estimator on the same rows and clock. Take it before this one's estimator starts. */
  fork(): Run {
    const fork = new Run(this.model, this.observations, this.problem, this.settings, this.clock, this.solver);
    fork.warnings.push(...this.warnings);
    return Object.assign(fork, { cutShort: this.cutShort, recency: this.recency });
  }

  /** Changes what the observations count for, in the quorum too. */
  recount(counts: Float64Array, design: Design): void {
    [this.recounted, this.rowDesign] = [counts, design];
    this.problem = { ...this.problem, ...electorateOf(this.settings.theta, counts.length, counts) };
  }

  /** Moves to the same problem in another frame. Points, radii and costs in the old one mean nothing there. */
  reframe(problem: Problem): void {
    [this.problem, this.costs] = [problem, new CostSpace(problem, this.solver)];
  }

  /** Whether each observation has its own face. */
  get ownFaces(): boolean {
    return this.problem.varies && this.settings.faces === "own" && this.settings.method !== "classical";
  }

  /** What only the learner can fit, in words; `undefined` where a face method can. */
  get beyondFaces(): string | undefined {
    const { relax, terms, clusters, loss } = this.settings;
    const integer = relax ? undefined : this.model.variables.find((variable) => variable.integer);
    if (integer) return `the integer variable "${integer.name}" (\`relax\` treats it as continuous)`;
    if (terms) return "a cost made of attributes or features";
    if (clusters !== undefined) return "`clusters`";
    return loss === "logit" || loss === "margin" ? `\`loss: ${loss}\`` : undefined;
  }

  /** Whether the learner makes the fit, and no face method. */
  get isLearned(): boolean {
    return this.settings.method === "search" && (this.beyondFaces !== undefined || this.ownFaces);
  }

  /** A bound on the criterion that holds at every radius. */
  get trivialBound(): number {
    return this.settings.criterion === "rank" ? this.problem.dimension : this.problem.reference.inequalities;
  }

  /** Why the answer may differ from that of a run left to end by itself. */
  get stopped(): StopReason | undefined {
    return this.failure ? "solver-failure" : (this.clock.stopped ?? (this.cutShort ? "time-limit" : undefined));
  }

  /** Lends an oracle, and releases its programs afterwards. */
  async withOracle<T>(use: (oracle: DistanceOracle) => Promise<T>): Promise<T> {
    const oracle = oracleFor(this.problem, this.solver);
    try {
      return await use(oracle);
    } finally {
      oracle.dispose();
    }
  }

  /** Runs a step with a share of the time that is left. */
  withShare<T>(share: number, step: () => Promise<T>): Promise<T> {
    return this.withClock(this.clock.share(share), step);
  }

  /** Runs a search that ends so many seconds before the time limit if it has a fit by then, or else with its first. */
  async withReserve<T>(seconds: number, search: () => Promise<T>): Promise<T> {
    const whole = this.clock;
    const ending = new AbortController();
    const watch = setInterval(() => {
      if (whole.signal?.aborted || (this.state.best > 0 && whole.remaining < seconds)) ending.abort();
    }, WATCH_MS);
    try {
      return await this.withClock(whole.withSignal(ending.signal), search);
    } finally {
      clearInterval(watch);
    }
  }

  /** A clock for a step that the fit cannot do without, which may run a little past the time that is left. */
  overtime(): Clock {
    return new Clock(this.clock.remaining + OVERTIME_SECONDS);
  }

  private async withClock<T>(clock: Clock, step: () => Promise<T>): Promise<T> {
    const whole = this.clock;
    this.clock = clock;
    try {
      return await step();
    } finally {
      if (clock.stopped) this.cutShort = true;
      this.clock = whole;
    }
  }

  /** Records a solver's failure, which is thrown later if nothing was found. */
  async untilFailure<T>(step: () => Promise<T>): Promise<T | undefined> {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof SolverError)) throw error;
      this.failure ??= error;
      return undefined;
    }
  }

  /** Tells the caller of a doubt that kept a method from its proof. Where the solver's `failure` had a part, it throws. */
  explainDoubt({ doubt, proved }: { doubt: string | undefined; proved: boolean }, failure: string | undefined): void {
    if (doubt === undefined || proved || this.stopped) return;
    if (failure !== undefined) throw new SolverError(failure);
    this.warnUnproved(doubt);
  }

  warnUnproved(doubt: string): void {
    this.warnOnce(`${doubt}, so this result is not proved best.`);
  }

  warnOnce(warning: string): void {
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  /** Counts work that did not go through `solver`, such as a job's. */
  spend(effort: Partial<Effort>): void {
    for (const key of ["solverCalls", "solverSeconds", "facesTested", "work"] as const)
      this.elsewhere[key] += effort[key] ?? 0;
  }

  /** Tells the caller what has changed. */
  report(change: Partial<Run["state"]> = {}): void {
    this.state = { ...this.state, ...change };
    const { elsewhere, solver } = this;
    this.settings.onProgress?.({
      ...this.state,
      seconds: this.clock.seconds,
      solverCalls: elsewhere.solverCalls + solver.calls,
      solverSeconds: elsewhere.solverSeconds + solver.seconds,
      facesTested: elsewhere.facesTested,
      work: elsewhere.work,
    });
  }
}

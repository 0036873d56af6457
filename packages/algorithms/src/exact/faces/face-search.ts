import type { Criterion } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import { CostSpace, type DistanceOracle, type Face } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { oracleFor, type Problem, radiusFor } from "../../problem/problem.js";
import { quorumLength } from "../../problem/votes.js";
import { countBits } from "./bits.js";
import { type Agreement, agreeOnCost, conesOf, leastOf, sizesOf, tightSetsOf } from "./cones.js";
import { distancesTo, leastRadius, quorumTotal } from "./distances.js";
import { doubts, type Incumbent, type Solution, tieMargin } from "./incumbent.js";
import { NoGoods } from "./no-goods.js";
import type { Screen } from "./screen.js";
import { type Answer, type Count, Support } from "./support.js";

/** Every count reads all the no-goods that it keeps. */
const RECENT_CUTS = 4096;

/** What a face method is asked, as plain data. */
export interface FaceTask {
  readonly problem: Problem;
  readonly screen: Screen;
  readonly criterion: Criterion;
  /** Faces of a larger value are worth no more than this. */
  readonly cap?: number | undefined;
}

/** Whether a face is a fit: a quorum supports it, and an allowed cost has it as its optimum. */
export interface Offer {
  readonly fits: Answer;
  /** Rows that are tight on it. Where it is no fit, neither is any set between it and these. */
  readonly closed: Face;
  readonly solution?: Solution;
  readonly supporters?: readonly number[];
  /** Whether it became the best. */
  readonly taken?: boolean;
}

/** The best quorum that was found for one set of rows, and whether every better one was ruled out. */
interface Quorum {
  readonly found?: Solution & { readonly members: readonly number[] };
  readonly isSure: boolean;
}

/** The tools of every face method. A face becomes the incumbent only through `offer`, which also records any doubt. */
export class FaceSearch {
  readonly problem: Problem;
  readonly costs: CostSpace;
  readonly oracle: DistanceOracle;
  readonly support: Support;
  /** Whether a face with a quorum may still have no cost. */
  readonly costsMatter: boolean;
  /** Multiplications that no tool counts for itself. */
  otherWork = 0;

  constructor(
    readonly task: FaceTask,
    readonly incumbent: Incumbent,
    readonly solver: Solver,
    failureRates?: Float32Array,
  ) {
    const { problem, screen } = task;
    this.problem = problem;
    this.costs = new CostSpace(problem, solver);
    this.oracle = oracleFor(problem, solver);
    const radius = incumbent.radiusToBeat(screen.radius);
    this.support = new Support(problem, this.oracle, new NoGoods(screen, RECENT_CUTS), radius, failureRates);
    // Where limits vary, a row that the equalities fix may be tight. It counts, but gives no cost.
    this.costsMatter = this.costs.isLimited || problem.matricesVary || (problem.varies && task.criterion === "count");
  }

  get work(): number {
    return this.oracle.work + this.support.noGoods.work + this.support.work + this.otherWork;
  }

  /** Judges a face, and makes it the best if it is a better fit. `counted` spares counting its supporters again. */
  async offer(rows: Face, clock: Clock, counted?: Pick<Count, "answer" | "supporters">): Promise<Offer> {
    const { incumbent, support } = this;
    const offer = await this.judge(rows, clock, counted);
    if (offer.fits === "unknown") incumbent.leaveUndecided(doubts.undecided);
    let found = offer.solution;
    if (!found) return offer;
    const { best } = incumbent;
    if (incumbent.wantsNearest && best && Math.abs(found.radius! - best.radius!) <= tieMargin(found.radius!)) {
      if (best.face.join() === found.face.join()) return offer;
      found = await this.withTotal(found, clock);
      incumbent.replace(await this.withTotal(best, clock));
    }
    const taken = incumbent.improve(found);
    support.radius = incumbent.radiusToBeat(support.radius);
    return { ...offer, taken };
  }

  /** Lowers the bound, unless there is a doubt. */
  prove(bound: number): void {
    this.noteDoubts();
    this.incumbent.prove(bound);
  }

  /** Passes on the oracle's doubt. Call it before anything is concluded from this search. */
  noteDoubts(): void {
    if (this.oracle.illConditioned) this.incumbent.leaveUndecided(doubts.conditioning);
  }

  async withTotal(solution: Solution, clock: Clock): Promise<Solution> {
    if (solution.total !== undefined) return solution;
    this.otherWork += this.problem.points.length;
    const distances = await distancesTo(this.problem, this.oracle, solution.face, clock);
    return { ...solution, total: distances && quorumTotal(this.problem, distances) };
  }

  dispose(): void {
    this.oracle.dispose();
  }

  private async judge(rows: Face, clock: Clock, counted?: Pick<Count, "answer" | "supporters">): Promise<Offer> {
    const { problem, oracle, support, incumbent } = this;
    this.otherWork += this.costsMatter ? 1_000_000 : 20_000;
    // Where regions differ, it matters which of the supporters make up the quorum.
    if (problem.matricesVary || (problem.varies && incumbent.wantsNearest)) return this.judgeQuorums(rows, clock);
    const { answer, supporters } = counted ?? (await support.count(rows, clock));
    if (answer !== "yes") return { fits: answer, closed: rows };
    const sets = await tightSetsOf(problem, oracle, rows, supporters);
    const closed = await this.firstWithCost(sets, supporters);
    if (!closed) return { fits: "no", closed: sets.at(-1)! };
    const solution = { face: closed, value: this.valueOf(closed, supporters), supporters };
    if (!incumbent.wantsNearest) return { fits: "yes", closed, supporters, solution };
    const { best } = incumbent;
    const known = best?.face.join() === closed.join() ? best.radius : undefined;
    const radius = known ?? (await leastRadius(problem, oracle, support, closed, clock));
    if (radius === undefined) return { fits: "unknown", closed };
    return { fits: "yes", closed, supporters, solution: { ...solution, radius } };
  }

  private async firstWithCost(sets: readonly Face[], supporters: readonly number[]): Promise<Face | undefined> {
    for (const face of sets) {
      if (!this.costsMatter || (await this.costs.meets(conesOf(this.problem, face, supporters)))) return face;
    }
    return undefined;
  }

  /** Judges a face by the best quorum that a cost suits, with any of the sets of rows that may stand for it. */
  private async judgeQuorums(rows: Face, clock: Clock): Promise<Offer> {
    const { problem, oracle, support, incumbent } = this;
    const { answer, supporters, lost } = await support.count(rows, clock, { all: true });
    if (answer !== "yes") return { fits: answer, closed: rows };
    const sets = await tightSetsOf(problem, oracle, rows, supporters);
    const closed = sets.at(-1)!;
    const distances = incumbent.wantsNearest ? await distancesTo(problem, oracle, sets[0]!, clock) : undefined;
    if (incumbent.wantsNearest && !distances) return { fits: "unknown", closed };
    const radii = distances?.map((distance, k) => radiusFor(problem, k, distance));

    const results: Quorum[] = [];
    for (const face of sets) results.push(await this.bestQuorum(face, supporters, radii, clock));
    const isSure =
      supporters.length + countBits(lost) === problem.regions.length && results.every(({ isSure }) => isSure);
    const [best] = results
      .flatMap(({ found }) => found ?? [])
      .sort((a, b) => (radii ? a.radius! - b.radius! : b.value - a.value));
    if (!best) return { fits: isSure ? "no" : "unknown", closed };
    // An undecided quorum may have been a better one.
    if (!isSure) incumbent.leaveUndecided(doubts.undecided);
    const solution = { ...best, members: problem.matricesVary ? best.members : undefined };
    return { fits: "yes", closed: best.face, supporters: best.members, solution };
  }

  /** Looks through the quorums of a face's supporters, the best first, for one that a cost suits. */
  private async bestQuorum(
    rows: Face,
    supporters: readonly number[],
    radii: Float64Array | undefined,
    clock: Clock,
  ): Promise<Quorum> {
    const { problem, oracle } = this;
    let isSure = true;
    for (const pool of this.pools(rows, supporters, radii)) {
      const { answer, members } = await this.agree(rows, pool, clock);
      isSure &&= answer !== "unknown";
      if (answer !== "yes") continue;
      const sets = await tightSetsOf(problem, oracle, rows, members);
      const face = (await this.firstWithCost(sets.slice(0, -1), members)) ?? sets.at(-1)!;
      const nearest = radii ? members.toSorted((a, b) => radii[a]! - radii[b]!) : members;
      const radius = radii?.[nearest[quorumLength(problem, nearest) - 1]!];
      return { isSure, found: { face, value: this.valueOf(face, members), radius, members } };
    }
    return { isSure };
  }

  /** Ever larger sets of supporters: those for which the face has the largest size first, or the nearest first. */
  private *pools(face: Face, supporters: readonly number[], radii: Float64Array | undefined): Generator<number[]> {
    const { problem, oracle, incumbent, task } = this;
    const sizes = sizesOf(problem, oracle, face, supporters);
    const least = task.criterion === "rank" ? incumbent.target : 1;
    const rankOf = (k: number): number => radii?.[k] ?? (task.criterion === "rank" ? -sizes.get(k)! : 0);
    const ranked = supporters.filter((k) => sizes.get(k)! >= least).sort((a, b) => rankOf(a) - rankOf(b) || a - b);
    for (let length = quorumLength(problem, ranked); length <= ranked.length; length++) {
      if (length === ranked.length || rankOf(ranked[length]!) > rankOf(ranked[length - 1]!))
        yield ranked.slice(0, length);
    }
  }

  private async agree(face: Face, pool: readonly number[], clock: Clock): Promise<Agreement> {
    const { problem, costs } = this;
    return this.costsMatter ? agreeOnCost({ problem, costs, clock }, face, pool) : { answer: "yes", members: pool };
  }

  private valueOf(face: Face, supporters: readonly number[]): number {
    const { criterion, cap = Infinity } = this.task;
    return Math.min(
      cap,
      criterion === "count" ? face.length : leastOf(sizesOf(this.problem, this.oracle, face, supporters)),
    );
  }
}

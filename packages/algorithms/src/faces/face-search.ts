import type { Criterion } from "@quantile-io/core";
import type { Random } from "@quantile-io/core/internal";
import { type CostSpace, DistanceOracle, type Face, type FaceCone, isWithin } from "@quantile-io/geometry/internal";
import type { Clock } from "@quantile-io/solver/internal";
import type { Screen } from "../faces/screen.js";
import { type Problem, radiusOf } from "../problem/problem.js";
import { conesOf } from "../result/verify.js";
import { distancesTo, quorumTotal, reachOf, tieMargin } from "./reach.js";
import { Refutations } from "./refutations.js";
import { Support, type Trial } from "./support.js";

/** A closed face that a quorum is known to support, and that an allowed cost has as its optimum. */
export interface Best {
  readonly face: Face;
  /** Its rank or its count. */
  readonly value: number;
  /** The least radius at which a quorum supports it, once that matters. */
  readonly reach?: number | undefined;
  /** The sum of the quorum's radii, once that matters. */
  readonly total?: number | undefined;
}

/**
 * What counts as better. "grow" wants a larger face within the radius. "shrink" wants one of the same size that is
 * strictly nearer, and "tie" also looks at those that are just as near. "find" wants any one of the size.
 */
export type Goal = { readonly kind: "grow" } | { readonly kind: "shrink" | "tie" | "find"; readonly size: number };

/** All that a search needs, as plain data. */
export interface Brief {
  readonly problem: Problem;
  readonly screen: Screen;
  readonly criterion: Criterion;
  readonly goal: Goal;
}

/** The radius within which a better face must lie. */
export function radiusToBeat(goal: Goal, best: Best | undefined, screened: number): number {
  if (best?.reach === undefined || goal.kind === "grow" || goal.kind === "find") return screened;
  return Math.min(screened, best.reach + (goal.kind === "tie" ? 1 : -2) * tieMargin(best.reach));
}

/** Negative where the first face is the better: by size, by the quorum's distance, by its total, then by names. */
export function compareBests({ sides }: Problem, goal: Goal, first: Best, second: Best): number {
  if (goal.kind === "grow" || goal.kind === "find") return second.value - first.value;
  for (const key of ["reach", "total"] as const) {
    const [mine, other] = [first[key], second[key]];
    if (mine === undefined || other === undefined) return 0;
    if (Math.abs(mine - other) > tieMargin(Math.min(mine, other))) return mine - other;
  }
  const names = ({ face }: Best): string =>
    face
      .map((row) => `${sides[row]!.name}\0${sides[row]!.kind}${sides[row]!.side}`)
      .sort()
      .join("\0");
  return names(first) < names(second) ? -1 : 1;
}

/** One thread's search for a better face: the tools that its strategies share, and the best face so far. */
export class Hunt {
  readonly problem: Problem;
  readonly oracle: DistanceOracle;
  readonly refutations: Refutations;
  readonly support: Support;
  /** Whether a supported face may still have no allowed cost. */
  readonly costsMatter: boolean;
  /** Multiplications that the strategies count for themselves. */
  ownWork = 0;
  onBest: ((best: Best) => void) | undefined;

  constructor(
    readonly brief: Brief,
    readonly costs: CostSpace,
    readonly clock: Clock,
    readonly random: Random,
    hardness: Float32Array,
    public best: Best | undefined,
  ) {
    const { problem, screen, goal } = brief;
    this.problem = problem;
    this.oracle = new DistanceOracle(problem.reference, {
      solver: costs.solver,
      norm: problem.norm,
      lpOnly: problem.lpOnly,
    });
    this.refutations = new Refutations(screen);
    this.support = new Support(
      problem,
      this.oracle,
      this.refutations,
      clock,
      hardness,
      radiusToBeat(goal, best, screen.radius),
    );
    this.costsMatter = costs.costLimits.length > 0 || this.matricesVary;
  }

  private get matricesVary(): boolean {
    const { regions, reference, varies } = this.problem;
    return varies && regions.some((region) => region && region.normals !== reference.normals);
  }

  get work(): number {
    return this.oracle.work + this.refutations.work + this.support.work + this.ownWork;
  }

  /** The least value that a better face has. */
  get target(): number {
    const { goal } = this.brief;
    return goal.kind === "grow" ? (this.best?.value ?? 0) + 1 : goal.size;
  }

  /** Whether to go on, where `until` is a limit on `work`. Lets the event loop run. */
  async continues(until: number): Promise<boolean> {
    await this.clock.breathe();
    const found = this.brief.goal.kind === "find" && this.best !== undefined;
    return this.work < until && this.support.radius >= 0 && !found && !this.clock.stopped;
  }

  valueOf(face: Face): number {
    if (this.brief.criterion === "count") return face.length;
    return this.problem.dimension - this.oracle.setFace(face).hull().dimension;
  }

  /** The candidates among a face's rows that each add 1 to its value. */
  essentials(face: Face): number[] {
    const rows = face.filter((row) => this.refutations.isCandidate(row));
    if (this.brief.criterion === "count") return rows;
    return this.oracle
      .setFace(rows)
      .hull()
      .spanning.filter((row) => row < this.problem.reference.inequalities);
  }

  /** Tests any face, and offers it if a quorum supports it. */
  async consider(face: Face): Promise<boolean> {
    if (this.valueOf(face) < this.target || !face.every((row) => this.refutations.isCandidate(row))) return false;
    const trial = await this.support.test(face);
    return trial.verdict === "supported" && this.offer(face, trial);
  }

  /** Takes a supported face as the best, if it is better. */
  async offer(rows: Face, { supporters }: Pick<Trial, "supporters">): Promise<boolean> {
    const { problem, oracle, support, brief, clock } = this;
    this.ownWork += 20_000;
    const cones = await conesOf(problem, oracle, rows, this.matricesVary ? await this.allSupporters(rows) : supporters);
    const { face } = cones[0]!;
    if (
      this.best?.face.length === face.length &&
      this.best.face.every((row, t) => row === face[t]) &&
      this.best.reach !== undefined
    )
      return false;
    if (this.costsMatter && !(await this.hasCost(cones))) return false;

    let found: Best = { face, value: this.valueOf(face) };
    if (brief.goal.kind === "shrink" || brief.goal.kind === "tie") {
      const reach = await reachOf(problem, oracle, support, face, clock);
      if (reach === undefined) return false;
      found = { ...found, reach };
      if (this.best && Math.abs(reach - this.best.reach!) <= tieMargin(reach)) {
        [found, this.best] = [await this.withTotal(found), await this.withTotal(this.best)];
      }
    }
    if (this.best && compareBests(problem, brief.goal, found, this.best) >= 0) return false;
    this.best = found;
    support.radius = radiusToBeat(brief.goal, found, support.radius);
    this.onBest?.(found);
    return true;
  }

  async hasCost(cones: readonly FaceCone[]): Promise<boolean> {
    this.ownWork += 1_000_000;
    return this.costs.meets(cones);
  }

  async withTotal(best: Best): Promise<Best> {
    if (best.total !== undefined) return best;
    this.ownWork += this.problem.points.length;
    const distances = await distancesTo(this.problem, this.oracle, best.face, this.clock);
    return { ...best, total: distances && quorumTotal(this.problem, distances) };
  }

  /** Each inlier with its own matrix narrows the cone, so a quorum of them is not enough to know it. */
  private async allSupporters(face: Face): Promise<number[]> {
    const { problem, support } = this;
    const supporters: number[] = [];
    this.oracle.setFace(face);
    for (const [k, region] of problem.regions.entries()) {
      if (region && isWithin(await support.read(k), radiusOf(problem, k, support.radius))) supporters.push(k);
    }
    return supporters;
  }
}

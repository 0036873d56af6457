import { medianPoint } from "@quantile-io/core/internal";
import {
  type DistanceOracle,
  distanceBetween,
  type Face,
  isBeyond,
  isWithin,
  type Region,
} from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { Clock } from "@quantile-io/solver/internal";
import { type Problem, pointOf, radiusOf } from "../problem/problem.js";
import { isInlier } from "../result/verify.js";

/** "open" where the clock or a numerical doubt left the question undecided. */
export interface Tally {
  readonly verdict: "met" | "lost" | "open";
  readonly supporters: readonly number[];
}

export interface CountOptions {
  readonly clock: Clock;
  /** Default: every observation. */
  readonly among?: readonly number[];
  /** Default: the problem's. */
  readonly quorum?: number;
  /** Goes on once the quorum is met, to name every supporter. */
  readonly all?: boolean;
}

const GRACE_SECONDS = 0.5;

/** A clock that leaves time to check what was found at the last moment. */
export const withGrace = (clock: Clock): Clock => new Clock((clock.stopped ? 0 : clock.remaining) + GRACE_SECONDS);

/** Says which observations support a face at one radius, by the same oracle that verifies the fit. */
export class Support {
  /** Set once anything was decided without proof. From then on no bound may be lowered. */
  doubted = false;
  readonly everyone: readonly number[];
  private readonly middle: Float64Array;

  constructor(
    readonly problem: Problem,
    readonly radius: number,
    readonly oracle: DistanceOracle,
    readonly solver: Solver,
  ) {
    this.everyone = [...problem.regions.keys()].filter((k) => problem.regions[k]);
    this.middle = medianPoint(problem.points, problem.reference.width);
  }

  /** Counts supporters until the quorum is met or lost. */
  async count(face: Face, options: CountOptions): Promise<Tally> {
    const { problem, oracle } = this;
    const { clock, among = this.everyone, quorum = problem.quorum, all = false } = options;
    const supporters: number[] = [];
    let possible = among.length;
    if (possible < quorum) return { verdict: "lost", supporters };
    oracle.setFace(face);
    // The face's point nearest the middle of the data often serves many observations at once.
    const shared =
      among.length > 1 && !problem.varies
        ? oracle.byProjection(problem.reference, this.middle, Infinity).point
        : undefined;

    for (const k of among) {
      await clock.breathe();
      if (clock.stopped) return { verdict: "open", supporters };
      const served = shared && distanceBetween(pointOf(problem, k), shared, problem.norm) <= this.reach(k);
      const found = served ? shared : await this.pointNear(k, clock);
      if (found === "beyond") possible--;
      else if (found !== "undecided") supporters.push(k);
      if (possible < quorum) return { verdict: "lost", supporters };
      if (supporters.length >= quorum && !all) break;
    }
    return { verdict: supporters.length >= quorum && !(all && clock.stopped) ? "met" : "open", supporters };
  }

  /** A point of observation k's region within its reach, if there is one. */
  async anchor(k: number): Promise<Float64Array | undefined> {
    if (!this.problem.regions[k]) return undefined;
    this.oracle.setFace([]);
    const found = await this.pointNear(k);
    return typeof found === "string" ? undefined : found;
  }

  /** How far observation k may move. */
  reach(k: number): number {
    return radiusOf(this.problem, k, this.radius);
  }

  private async pointNear(k: number, clock?: Clock): Promise<Float64Array | "beyond" | "undecided"> {
    const { problem, oracle } = this;
    const region: Region = problem.regions[k]!;
    const bracket = await oracle.compare(region, pointOf(problem, k), this.reach(k), clock);
    if (isWithin(bracket, this.reach(k))) return bracket.point!;
    if (isBeyond(bracket, this.reach(k))) return "beyond";
    if (clock?.stopped) return "undecided";
    const { distance, point } = await oracle.measure(region, pointOf(problem, k));
    if (point && isInlier(problem, k, distance, this.radius)) return point;
    this.doubted = true;
    return "undecided";
  }
}

import { SolverError } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import {
  type Comparison,
  type Cut,
  type DistanceOracle,
  distanceBetween,
  type Face,
  type Region,
  type Relaxation,
  tolerances,
} from "@quantile-io/geometry/internal";
import { type Problem, pointOf, radiusOf } from "../../problem/problem.js";
import { allVotes, voteOf } from "../../problem/votes.js";
import { addBit, type Bits, hasBit, weighBits } from "./bits.js";
import type { NoGoods } from "./no-goods.js";

/** Every test has three answers, and only a "no" may prune. */
export type Answer = Comparison["within"];

interface FacePoint {
  readonly point: Float64Array;
  readonly region: Region;
}

export interface Count {
  /** Whether a quorum supports the face. Unknown after a numerical doubt, a stop by the clock, or a partial count. */
  readonly answer: Answer;
  readonly supporters: readonly number[];
  /** The observations shown to be beyond the radius, or not asked about, and their votes. */
  readonly lost: Bits;
  readonly losses: number;
  /** Points of the face near its first supporters, which are the hardest to please. */
  readonly points: readonly FacePoint[];
}

export interface CountOptions {
  /** Default: every observation. */
  readonly among?: readonly number[];
  /** Default: the problem's. */
  readonly quorum?: number;
  /** The observations known not to support the face, which spares reading the no-goods. */
  readonly lost?: Bits;
  /** Goes on once the quorum is met, to name every supporter. */
  readonly all?: boolean;
  /** Counts losses up to this many, though the quorum is lost sooner. */
  readonly mostLosses?: number;
  /** After this many supporters in a row, the count ends if the quorum is lost. A partial count ends in any case. */
  readonly patience?: number;
  readonly partial?: boolean;
}

/** Testing a cut on every observation takes linear time, so one count does it only this often. */
const MOST_SHARED_CUTS = 64;
const MOST_POINTS = 8;
/** A count that has asked this often projects the data's middle, whose point may serve many observations at once. */
const ASKED_BEFORE_MIDDLE = 32;
const MOST_SOLVER_FAILURES = 10;
const UNKNOWN: Comparison = { within: "unknown", atLeast: 0, atMost: Infinity };

/** Counts a face's supporters at one radius, stopping as soon as the quorum is met or lost. */
export class Support {
  counts = 0;
  /** Multiplications beyond the oracle's. */
  work = 0;
  /** How many votes a quorum can do without. */
  readonly spare: number;
  /** The likeliest failures first. */
  readonly order: Int32Array;
  /** The message of each failure of the solver. */
  readonly failures: string[] = [];

  /**
   * `failureRates` is each observation's recent share of failures, which this keeps up to date. With a `relaxation`,
   * which is asked in place of the projection, only a "no" is proved.
   */
  constructor(
    private readonly problem: Problem,
    private readonly oracle: DistanceOracle,
    readonly noGoods: NoGoods,
    public radius: number,
    readonly failureRates: Float32Array = initialFailureRates(problem),
    private readonly relaxation?: Relaxation,
  ) {
    this.spare = allVotes(problem) - problem.quorum;
    this.order = Int32Array.from(problem.regions.keys());
  }

  /** How far observation k may move. */
  radiusOf(k: number): number {
    return radiusOf(this.problem, k, this.radius);
  }

  async count(face: Face, clock: Clock, options: CountOptions = {}): Promise<Count> {
    const { problem, oracle, relaxation, failureRates, order } = this;
    const { quorum = problem.quorum, all = false, patience = Infinity, partial = false } = options;
    const spare = this.spare + problem.quorum - quorum;
    const { mostLosses = spare } = options;
    if (this.counts++ % 16 === 0) this.reorder();
    const lost = options.lost?.slice() ?? this.knownLosses(face, options.among);
    const supporters: number[] = [];
    const points: FacePoint[] = [];
    let latest: FacePoint | undefined;
    let middle: FacePoint | undefined;
    let [losses, gains, streak, shared, asked] = [weighBits(lost, problem.votes), 0, 0, 0, 0];
    oracle.setFace(face);
    relaxation?.setFace(face);

    for (const k of order) {
      if (losses > mostLosses || (gains >= quorum && !all)) break;
      if (hasBit(lost, k)) continue;
      if (streak >= patience && (partial || losses > spare)) break;
      const region = problem.regions[k]!;
      let supports = this.serves(middle, k) || this.serves(latest, k);
      if (!supports) {
        const [centre, radius] = [pointOf(problem, k), this.radiusOf(k)];
        let comparison = relaxation?.compare(k, region, centre, radius) ?? oracle.byProjection(region, centre, radius);
        if (++asked === ASKED_BEFORE_MIDDLE && latest && !problem.varies) middle = this.middlePoint();
        if (comparison.within === "unknown" || asked % 32 === 0) {
          await clock.breathe();
          if (clock.stopped) break;
        }
        if (comparison.within === "unknown") comparison = await this.byProgram(k, radius, clock);
        const { within, point, cut } = comparison;
        supports = within === "yes";
        if (supports && point) {
          latest = { point, region };
          if (points.length < MOST_POINTS) points.push(latest);
        } else if (within === "no") {
          addBit(lost, k);
          const sharing = cut !== undefined && shared++ < MOST_SHARED_CUTS;
          if (sharing) this.share(cut, region, lost);
          losses = sharing ? weighBits(lost, problem.votes) : losses + voteOf(problem, k);
        }
      }
      if (supports) {
        supporters.push(k);
        gains += voteOf(problem, k);
      }
      streak = supports ? streak + 1 : 0;
      failureRates[k]! += 0.05 * ((supports ? 0 : 1) - failureRates[k]!);
    }
    this.work += 10_000 + order.length + supporters.length * (100 + problem.reference.width);
    const answer = gains >= quorum ? "yes" : losses > spare ? "no" : "unknown";
    return { answer, supporters, lost, losses, points };
  }

  /** Whether the oracle's current face comes near enough to one observation. */
  async compare(k: number, clock: Clock, radius = this.radius): Promise<Comparison> {
    const { problem, oracle } = this;
    const own = radiusOf(problem, k, radius);
    const projected = oracle.byProjection(problem.regions[k]!, pointOf(problem, k), own);
    return projected.within === "unknown" ? this.byProgram(k, own, clock) : projected;
  }

  private knownLosses(face: Face, among: readonly number[] | undefined): Bits {
    const lost = this.noGoods.lostBy(face);
    const asked = among && new Set(among);
    if (asked) for (const k of this.order) if (!asked.has(k)) addBit(lost, k);
    return lost;
  }

  private serves(known: FacePoint | undefined, k: number): boolean {
    const { problem } = this;
    return (
      known !== undefined &&
      known.region === problem.regions[k] &&
      distanceBetween(pointOf(problem, k), known.point, problem.norm) <= this.radiusOf(k)
    );
  }

  private middlePoint(): FacePoint | undefined {
    const region = this.problem.reference;
    const { point } = this.oracle.byProjection(region, new Float64Array(region.width), Infinity);
    return point && { point, region };
  }

  /** A solver's failure on one question leaves it unknown. Many of them end the search. */
  private async byProgram(k: number, radius: number, clock: Clock): Promise<Comparison> {
    const { problem, oracle } = this;
    try {
      return await oracle.byProgram(problem.regions[k]!, pointOf(problem, k), radius, clock);
    } catch (error) {
      if (!(error instanceof SolverError) || this.failures.push(error.message) > MOST_SOLVER_FAILURES) throw error;
      return UNKNOWN;
    }
  }

  /** Remembers every observation that a cut separates, and adds them to `lost`. */
  private share(cut: Cut, region: Region, lost: Bits): void {
    const { regions, points } = this.problem;
    const separated = new Int32Array(lost.length);
    for (let k = 0; k < regions.length; k++) {
      if (regions[k] !== region) continue;
      const gap = cut.separation(points, k * region.width);
      if (gap === Infinity || gap > this.radiusOf(k) + tolerances.distance) addBit(separated, k);
    }
    for (let word = 0; word < lost.length; word++) lost[word]! |= separated[word]!;
    this.noGoods.add(cut.blamed, separated);
    this.work += regions.length * (cut.normal.columns.length + 4);
  }

  private reorder(): void {
    const { failureRates, order } = this;
    order.sort((a, b) => failureRates[b]! - failureRates[a]! || a - b);
    this.work += 50 * order.length;
  }
}

/** Before anything is learned, the observations farthest from the median are the likeliest to fail. */
function initialFailureRates(problem: Problem): Float32Array {
  const origin = new Float64Array(problem.reference.width);
  return Float32Array.from(problem.regions, (_, k) => {
    const distance = distanceBetween(pointOf(problem, k), origin, problem.norm);
    return distance / (distance + problem.allowances[k]! + 1e-9) / 2;
  });
}

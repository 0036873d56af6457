import { SolverError } from "@quantile-io/core";
import {
  type Bracket,
  type Cut,
  type DistanceOracle,
  distanceBetween,
  type Face,
  isBeyond,
  isWithin,
  type Region,
  separation,
  tolerances,
} from "@quantile-io/geometry/internal";
import type { Clock } from "@quantile-io/solver/internal";
import { addBit, countBits, hasBit } from "../faces/bits.js";
import { type Problem, pointOf, radiusOf } from "../problem/problem.js";
import type { Refutations } from "./refutations.js";

interface Witness {
  readonly point: Float64Array;
  readonly region: Region;
}

export interface Trial {
  /** "likely" comes only from a probe. "unsure" follows a numerical doubt, or a stop by the clock. */
  readonly verdict: "supported" | "refuted" | "likely" | "unsure";
  /** The observations shown to be beyond the radius, and how many they are. */
  readonly lost: Uint32Array;
  readonly losses: number;
  readonly supporters: readonly number[];
  /** Points of the face near its first supporters, which are the hardest to please. */
  readonly witnesses: readonly Witness[];
}

export interface TrialLimits {
  /** Counts losses up to this many, though the quorum is lost sooner. */
  readonly mostLosses?: number;
  /** After this many supporters in a row, a refuted face's count ends, and a probe ends in any case. */
  readonly patience?: number;
  readonly probe?: boolean;
}

/** Testing a cut on every observation takes linear time, so one trial does it only this often. */
const MOST_SHARED_CUTS = 64;
const MOST_WITNESSES = 8;
const MOST_SOLVER_FAILURES = 10;

/** Counts a face's supporters, stopping as soon as the quorum is met or lost. */
export class Support {
  trials = 0;
  /** Multiplications beyond the oracle's. */
  work = 0;
  /** How many observations a quorum can do without. */
  readonly spare: number;
  /** The likeliest failures first. */
  readonly order: Int32Array;
  /** The message of each failure of the solver. */
  readonly failures: string[] = [];

  /** `hardness` is each observation's recent share of failures, which this keeps up to date. */
  constructor(
    private readonly problem: Problem,
    private readonly oracle: DistanceOracle,
    private readonly refutations: Refutations,
    private readonly clock: Clock,
    readonly hardness: Float32Array,
    public radius: number,
  ) {
    this.spare = problem.regions.length - problem.quorum;
    this.order = Int32Array.from(problem.regions.keys());
  }

  /** The face's rows must be candidates. */
  async test(
    face: Face,
    { mostLosses = this.spare, patience = Infinity, probe = false }: TrialLimits = {},
  ): Promise<Trial> {
    const { problem, oracle, hardness, order, spare, clock } = this;
    if (this.trials++ % 16 === 0) this.reorder();
    const lost = this.refutations.lostBy(face);
    const supporters: number[] = [];
    const witnesses: Witness[] = [];
    let losses = countBits(lost);
    let latest: Witness | undefined;
    let streak = 0;
    let shared = 0;
    let asked = 0;
    oracle.setFace(face);

    for (let place = 0; place < order.length && losses <= mostLosses && supporters.length < problem.quorum; place++) {
      const k = order[place]!;
      if (hasBit(lost, k)) continue;
      if (streak >= patience && (probe || losses > spare)) break;
      const region = problem.regions[k]!;
      const centre = pointOf(problem, k);
      const radius = radiusOf(problem, k, this.radius);
      let supports = latest?.region === region && distanceBetween(centre, latest.point, problem.norm) <= radius;
      if (!supports) {
        let bracket = oracle.byProjection(region, centre, radius);
        const undecided = !isWithin(bracket, radius) && !isBeyond(bracket, radius);
        if (undecided || ++asked % 32 === 0) {
          await clock.breathe();
          if (clock.stopped) break;
        }
        if (undecided) bracket = await this.settle(region, centre, radius);
        supports = isWithin(bracket, radius);
        if (supports) {
          latest = { point: bracket.point!, region };
          if (witnesses.length < MOST_WITNESSES) witnesses.push(latest);
        } else if (isBeyond(bracket, radius)) {
          addBit(lost, k);
          const sharing = bracket.cut !== undefined && shared++ < MOST_SHARED_CUTS;
          if (sharing) this.share(bracket.cut!, region, lost);
          losses = sharing ? countBits(lost) : losses + 1;
        }
      }
      if (supports) supporters.push(k);
      streak = supports ? streak + 1 : 0;
      hardness[k]! += 0.05 * ((supports ? 0 : 1) - hardness[k]!);
    }
    this.work += 10_000 + order.length + supporters.length * (100 + problem.reference.width);

    const open = probe && streak >= patience ? "likely" : "unsure";
    const verdict = supporters.length >= problem.quorum ? "supported" : losses > spare ? "refuted" : open;
    return { verdict, lost, losses, supporters, witnesses };
  }

  /** The oracle's verdict on one observation and its current face. */
  async read(k: number, radius = this.radius): Promise<Bracket> {
    const { problem, oracle } = this;
    const [region, centre, own] = [problem.regions[k]!, pointOf(problem, k), radiusOf(problem, k, radius)];
    const bracket = oracle.byProjection(region, centre, own);
    return isWithin(bracket, own) || isBeyond(bracket, own) ? bracket : this.settle(region, centre, own);
  }

  /** A solver's failure on one question is a doubt. Many of them end the search. */
  private async settle(region: Region, centre: Float64Array, radius: number): Promise<Bracket> {
    try {
      return await this.oracle.byProgram(region, centre, radius, this.clock);
    } catch (error) {
      if (!(error instanceof SolverError) || this.failures.push(error.message) > MOST_SOLVER_FAILURES) throw error;
      return { atLeast: 0, atMost: Infinity };
    }
  }

  /** Remembers every observation that a cut separates, and adds them to `lost`. */
  private share(cut: Cut, region: Region, lost: Uint32Array): void {
    const { problem, radius } = this;
    const { regions, points } = problem;
    const separated = new Uint32Array(lost.length);
    for (let k = 0; k < regions.length; k++) {
      if (regions[k] !== region) continue;
      const gap = separation(cut, points, k * region.width);
      if (gap === Infinity || gap > radiusOf(problem, k, radius) + tolerances.distance) addBit(separated, k);
    }
    for (let word = 0; word < lost.length; word++) lost[word]! |= separated[word]!;
    this.refutations.add(cut.blamed, separated);
    this.work += regions.length * (cut.columns.length + 4);
  }

  private reorder(): void {
    const { hardness, order } = this;
    order.sort((a, b) => hardness[b]! - hardness[a]! || a - b);
    this.work += 50 * order.length;
  }
}

/** Before anything is learned, the observations farthest from the median are the likeliest to fail. */
export function initialHardness(problem: Problem): Float32Array {
  const origin = new Float64Array(problem.reference.width);
  return Float32Array.from(problem.regions, (_, k) => {
    const distance = distanceBetween(pointOf(problem, k), origin, problem.norm);
    return distance / (distance + problem.allowances[k]! + 1e-9) / 2;
  });
}

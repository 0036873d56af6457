import { type Random, select, shuffle } from "@quantile-io/core/internal";
import {
  Directions,
  distanceBetween,
  dot,
  inner,
  Simplex,
  type SparseVector,
  type Step,
  slackAt,
  tolerances,
} from "@quantile-io/geometry/internal";
import type { Clock } from "@quantile-io/solver/internal";
import { type Problem, pointOf } from "../problem/problem.js";
import { isEdge, snap, worsening } from "./snap.js";

/** A vertex is ruled out once it is this many variances of the noise farther, in squared distance, than its neighbour. */
const CONFIDENCE = 8;
/** A row may have been tight if its slack is within this share of that distance. */
const NEAR = 0.5;
/** A row that is this many times farther from any vertex than most is no noisy optimum of any cost. */
const STRAY = 3;
/** More rows than these add little to a cone, and cost time and memory. */
const MOST_ROWS = 4000;
const MOST_CELLS = 1e6;

/** One observation, at the vertex nearest to it. */
export interface Witness {
  readonly k: number;
  /** Its noise, squared, as a share of the largest. */
  readonly spread: number;
  /** How much it counts: 1, or less where another cost explains it too. */
  weight: number;
  basis: Int32Array;
  /** The squared distance to that vertex. */
  square: number;
  /** The edges that it clearly did not take, as positions in `Testimony.walls`. */
  readonly walls: Set<number>;
}

/**
 * What each observation says about the cost. An edge that leads clearly away from it cannot have been an improvement,
 * so it is a wall. An edge that is short beside the noise says nothing: near a degenerate vertex the data cannot tell
 * its ends apart, and to trust the nearer end would often exclude the true cost.
 */
export class Testimony {
  witnesses: Witness[] = [];
  private readonly simplex: Simplex;
  private readonly directions: Directions;
  /** In squared distance. */
  private doubt = 0;

  constructor(private readonly problem: Problem) {
    this.simplex = new Simplex(problem.reference);
    this.directions = new Directions(problem.reference.width);
  }

  get walls(): readonly SparseVector[] {
    return this.directions.normals;
  }

  get work(): number {
    return this.simplex.work;
  }

  /** Snaps the observations to vertices of `size`, and estimates the noise. Short of time, it uses those it reached. */
  async gather(size: number, random: Random, clock: Clock): Promise<void> {
    const { problem, simplex } = this;
    const rows = [...problem.regions.keys()].filter((k) => problem.regions[k]);
    const chosen = shuffle(rows, random).slice(0, Math.min(MOST_ROWS, Math.ceil(MOST_CELLS / simplex.width)));
    const snapped: Witness[] = [];
    for (const k of chosen) {
      if (clock.stopped && snapped.length > 0) break;
      const square = snap(simplex, problem.regions[k]!, pointOf(problem, k), size);
      const spread = Math.max(problem.allowances[k]!, 1e-3) ** 2;
      if (square < Infinity)
        snapped.push({ k, spread, weight: 1, basis: simplex.rows.slice(), square, walls: new Set() });
      await clock.breathe();
    }
    if (snapped.length === 0) return;

    const quantile = (share: number, of: (witness: Witness) => number): number =>
      select(Float64Array.from(snapped, of), Math.min(snapped.length, Math.ceil(share * snapped.length)) - 1);
    const share = problem.quorum / rows.length;
    const observed = ({ k }: Witness): number => pointOf(problem, k).filter((value) => !Number.isNaN(value)).length;
    const variance = quantile(Math.min(share, 0.6), (one) => one.square / one.spread / observed(one));
    this.doubt = Math.max(CONFIDENCE * variance, (10 * tolerances.slack) ** 2);
    const farthest = STRAY ** 2 * quantile(share, (one) => one.square / one.spread) + this.doubt;
    this.witnesses = snapped.filter(({ square, spread }) => square <= farthest * spread);
  }

  /** About how many witnesses some optima fail to explain. */
  totalMisfit(squares: Float64Array): number {
    return this.witnesses.reduce((sum, witness) => sum + witness.weight * this.misfit(witness, squares), 0);
  }

  /** From 0 where an optimum is as near to the witness as any vertex, to 1 where it is clearly not. */
  misfit({ k, square, spread }: Witness, squares: Float64Array): number {
    return Math.min(1, Math.max(0, squares[k]! - square) / (2 * this.doubt * spread));
  }

  /**
   * Confronts witnesses with a cost, and records the walls that it breaks or clears by less than `margin`. A degenerate
   * vertex has too many to list, so they are found as they matter. Gives how many new ones were broken.
   */
  async challenge(cost: Float64Array, margin: number, witnesses: readonly Witness[], clock: Clock): Promise<number> {
    const length = Math.sqrt(inner(cost, cost, this.simplex.width));
    this.simplex.setCost(cost);
    let news = 0;
    for (const witness of witnesses) {
      if (clock.stopped) break;
      news += this.question(witness, cost, margin / length);
      await clock.breathe();
    }
    return news;
  }

  private question(witness: Witness, cost: Float64Array, margin: number): number {
    const { problem, simplex } = this;
    const { k, walls } = witness;
    const centre = pointOf(problem, k);
    const doubt = this.doubt * witness.spread;
    const known = walls.size;
    let broken = false;
    const region = problem.regions[k]!;
    simplex.moveTo(region, witness.basis);
    const isNear = new Uint8Array(region.inequalities);
    const near = NEAR * Math.sqrt(doubt);
    for (let row = 0; row < isNear.length; row++) if (slackAt(region, row, simplex.point) <= near) isNear[row] = 1;
    // The true optimum may have any of the near rows tight, so only an edge that tightens none of them is a wall.
    const isWall = (step: Step): boolean =>
      !step.tightened.some((row) => isNear[row]) && worsening(simplex, step, centre) > doubt;
    const mayTake = (step: Step): boolean => {
      if (!isWall(step)) return step.length < Infinity;
      walls.add(this.directions.add(simplex.edge(step.position), step.sign));
      broken = true;
      return false;
    };
    const outcome = simplex.descend(mayTake, 10 + 2 * simplex.width);
    const news = walls.size - known;

    const square = distanceBetween(simplex.point, centre, "2") ** 2;
    if (square <= witness.square + 1e-3 * doubt) {
      witness.basis = simplex.rows.slice();
      witness.square = Math.min(square, witness.square);
    }
    if (!broken && outcome === "optimal" && square <= witness.square + doubt) {
      // This cost explains the row, so any wall of the row that it breaks came from the wrong vertex.
      for (const wall of walls) if (dot(this.walls[wall]!, cost) < 0) walls.delete(wall);
    }
    for (let position = 0; position < simplex.width; position++) {
      if (!isEdge(simplex, position)) continue;
      const edge = simplex.edge(position);
      if (margin < Infinity && simplex.weights[position]! > margin * Math.sqrt(inner(edge, edge))) continue;
      if (isWall(simplex.stepAlong(position))) walls.add(this.directions.add(edge));
    }
    simplex.work += simplex.width ** 2 + 500;
    return news;
  }
}

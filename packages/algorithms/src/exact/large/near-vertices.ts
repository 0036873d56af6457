// Vertices near the data, from linear programs alone. Inside the box that a quorum shares, minimise the slacks that
// are small at the median. An optimum that touches no side of the box is a vertex of the region. One that does has
// gone too far along some edge, so the cost gains a push away from that side.

import { addScaled, type Clock, median, medianPoint, normal, type Random } from "@quantile-io/core/internal";
import {
  dualNorm,
  type Face,
  type Region,
  RegionProgram,
  slackAt,
  tightAt,
  tolerances,
} from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { type Problem, pointOf } from "../../problem/problem.js";
import { commonBox, narrowestBox } from "../search/box-vertex.js";

/** Solves with a push, and then solves that keep what is tight. */
const PUSHES = 8;
const DESCENTS = 8;
/** Beside the largest weight, which is 1: the first push, and the least weight that the backend should see. */
const FIRST_PUSH = 0.03;
const LEAST_WEIGHT = 1e-5;
/** The slack, in standard errors, that is assumed where a variable was not observed. */
const UNKNOWN_SLACK = 3;
/** Beyond so many times the narrowest box, or 1 in the frame, a box no longer helps. */
const WIDEST = 1e3;
const SAMPLED_ROWS = 200;

type Box = ReturnType<typeof commonBox>;

/** The cost whose optima are the points at which all of a face's rows are tight, where there are any. */
export function totalSlack({ width, normals }: Region, face: Face): Float64Array {
  const cost = new Float64Array(width);
  for (const row of face) addScaled(cost, normals[row]!, 1);
  return cost;
}

/** Takes a problem whose observations share one region. */
export class NearVertices {
  /** No point has the quorum within less than about this, in the max norm. */
  readonly narrowest: number;
  private readonly region: Region;
  private readonly program: RegionProgram;
  /** For each inequality: the standard error of its slack at the median, and how likely that makes it to be tight. */
  private readonly errors: Float64Array;
  private readonly priors: Float64Array;
  /** That of the narrowest box which was found to meet the region. */
  private radius: number;

  constructor(
    private readonly problem: Problem,
    solver: Solver,
    private readonly random: Random,
  ) {
    const region = problem.reference;
    this.region = region;
    this.program = new RegionProgram(solver, region);
    this.narrowest = narrowestBox(problem);
    this.radius = 1.15 * this.narrowest + 100 * tolerances.slack;
    const errors = standardErrors(problem);
    const typical = median(errors);
    this.errors = new Float64Array(region.inequalities);
    this.priors = this.errors.map((_, row) => {
      const { columns, values } = region.normals[row]!;
      const variance = values.reduce((sum, value, t) => sum + (value * errors[columns[t]!]!) ** 2, 0);
      this.errors[row] = Math.sqrt(variance) || typical;
      // The frame's origin is the median.
      const slack = Number.isNaN(variance) ? UNKNOWN_SLACK : Math.max(0, -region.limits[row]!) / this.errors[row]!;
      return (1 + slack) ** -3 / this.errors[row]!;
    });
  }

  /** A point of the region from one solve, which is usually on a small face near the data. */
  async first(clock: Clock): Promise<Float64Array | undefined> {
    const cost = this.costOf(this.priors);
    for (let growth = 1.1; ; growth = Math.min(4, growth ** 2)) {
      const box = this.radius < Infinity ? commonBox(this.problem, this.radius) : undefined;
      const answer = await this.program.confine(this.region, [], box).minimise(cost, clock);
      if (answer.status === "optimal") return answer.point;
      if (answer.status !== "infeasible" || !box) return undefined;
      this.radius = this.radius > WIDEST * Math.max(1, this.narrowest) ? Infinity : growth * this.radius;
    }
  }

  /** After `first`, a point on a smaller face. With `varied`, random weights and a random box lead to another. */
  async next(varied: boolean, clock: Clock): Promise<Float64Array | undefined> {
    const { region, program, random, errors } = this;
    const radius = this.radius * (varied ? 1 + 0.2 * random() : 1);
    const box = commonBox(this.problem, radius);
    const priors = varied ? this.priors.map((prior) => prior * Math.exp(normal(random))) : this.priors;
    const pushes = new Float64Array(region.width);
    const steps = new Float64Array(region.width).fill(FIRST_PUSH);
    let [weights, point]: [Float64Array, Float64Array?] = [priors];
    program.confine(region, [], box);
    for (let round = 0; round < PUSHES; round++) {
      await clock.breathe();
      const answer = await program.minimise(
        this.costOf(weights).map((value, j) => value + pushes[j]!),
        clock,
      );
      if (answer.status !== "optimal") return point;
      point = answer.point;
      const away = awayFromSides(box, point);
      if (dualNorm(away, "1") === 0) return point;
      away.forEach((sign, j) => {
        if (sign === 0) return;
        pushes[j]! += sign * steps[j]! * (0.5 + random());
        // A push that crossed to the other side was too strong.
        steps[j]! *= sign * pushes[j]! > 0 ? 3 : 0.5;
      });
      weights = priors.map(
        (prior, row) => prior / (1 + (10 * Math.max(0, slackAt(region, row, answer.point))) / errors[row]!),
      );
    }
    return this.descend(point!, radius, clock);
  }

  /** A vertex of the face that holds a point. With no box in the way, it is also a true optimum of that face's cost. */
  async vertexFrom(point: Float64Array, clock: Clock): Promise<Float64Array | undefined> {
    const { region } = this;
    const answer = await this.program.confine(region, []).minimise(totalSlack(region, tightAt(region, point)), clock);
    return answer.status === "optimal" ? answer.point : undefined;
  }

  /** A point of a smallest face within this one, where a simplex method has left variables without bounds undecided. */
  async smallestFrom(point: Float64Array, clock: Clock): Promise<Float64Array | undefined> {
    const { region } = this;
    const weights = this.priors.map((_, row) => (region.limits[row]! > -Infinity ? 1 + this.random() : 0));
    const answer = await this.program.confine(region, tightAt(region, point)).minimise(this.costOf(weights), clock);
    return answer.status === "optimal" ? answer.point : undefined;
  }

  dispose(): void {
    this.program.dispose();
  }

  /** Keeps what is tight and moves away from the box's sides. Where that frees none of them, the box grows. */
  private async descend(start: Float64Array, least: number, clock: Clock): Promise<Float64Array> {
    let [point, radius, before] = [start, least, Infinity];
    for (let round = 0; round < DESCENTS; round++) {
      const away = awayFromSides(commonBox(this.problem, radius), point);
      const sides = dualNorm(away, "inf");
      if (sides === 0) break;
      if (sides >= before) radius *= 1.3;
      before = sides;
      this.program.confine(this.region, tightAt(this.region, point), commonBox(this.problem, radius));
      const answer = await this.program.minimise(away, clock);
      if (answer.status !== "optimal") break;
      point = answer.point;
    }
    return point;
  }

  private costOf(weights: Float64Array): Float64Array {
    const largest = dualNorm(weights, "1");
    const cost = new Float64Array(this.region.width);
    weights.forEach((weight, row) => {
      if (weight > LEAST_WEIGHT * largest) addScaled(cost, this.region.normals[row]!, weight / largest);
    });
    return cost;
  }
}

/** The cost, of 1, -1 or 0 for each variable, that leads away from the sides which a point touches. */
function awayFromSides({ lower, upper }: Box, point: Float64Array): Float64Array {
  const margin = tolerances.distance / 10;
  return point.map((value, j) => (value <= lower[j]! + margin ? -1 : value >= upper[j]! - margin ? 1 : 0));
}

/** Of each variable's median, or NaN where it was not observed. None is far below the typical one. */
function standardErrors(problem: Problem): Float64Array {
  const { width } = problem.reference;
  const count = Math.min(SAMPLED_ROWS, problem.regions.length);
  const deviations = new Float64Array(count * width);
  for (let at = 0; at < count; at++) {
    deviations.set(pointOf(problem, Math.floor((at * problem.regions.length) / count)).map(Math.abs), at * width);
  }
  const errors = medianPoint(deviations, width).map((deviation) => (2 * deviation) / Math.sqrt(count));
  const least = (median(errors.filter((error) => error > 0)) || 0) / 10 + 10 * tolerances.slack;
  return errors.map((error) => Math.max(error, least));
}

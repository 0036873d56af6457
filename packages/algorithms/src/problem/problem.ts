import type { Constraint, Model, Norm, Observation } from "@quantile-io/core";
import { countsOf } from "@quantile-io/core/internal";
import {
  DistanceOracle,
  distanceBetween,
  type ObservedRegions,
  observedRegions,
  tolerances,
} from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { amongRows, type Electorate, electorateOf, quorumValues } from "./votes.js";

/** A model, its observations and what a quorum means, as plain data that can be sent to a thread. */
export interface Problem extends ObservedRegions, Electorate {
  readonly norm: Norm;
  /** Each observation's tau as a share of the largest. It supports a face within `radius × allowance`. */
  readonly allowances: Float64Array;
  readonly sense: Model["sense"];
  readonly costLimits: readonly Constraint[];
  /** Whether distances come from the backend wherever a linear program can give them. */
  readonly lpOnly: boolean;
}

type ProblemOptions = Parameters<typeof observedRegions>[2] & {
  readonly norm: Norm;
  readonly theta: number;
  readonly costLimits?: readonly Constraint[];
  readonly lpOnly?: boolean | undefined;
};

/** Of the time that is left, what may go on finding empty regions and implied equalities. */
const ANALYSIS_SHARE = 0.35;

/** Takes a checked model and checked observations. Throws an `InputError` where every region is empty. */
export async function buildProblem(
  model: Model,
  observations: readonly Observation[],
  options: ProblemOptions,
): Promise<Problem> {
  const taus = Float64Array.from(observations, ({ tau }) => tau ?? 1);
  const largest = taus.reduce((most, tau) => Math.max(most, tau), 0);
  const { counts = countsOf({ observations }) } = options;
  return {
    ...(await observedRegions(model, observations, {
      ...options,
      counts,
      clock: options.clock?.share(ANALYSIS_SHARE),
    })),
    norm: options.norm,
    ...electorateOf(options.theta, observations.length, counts),
    allowances: taus.map((tau) => (largest > 0 ? tau / largest : 1)),
    sense: model.sense,
    costLimits: options.costLimits ?? [],
    lpOnly: options.lpOnly ?? false,
  };
}

/** The caller disposes of it. */
export function oracleFor({ reference, norm, lpOnly }: Problem, solver: Solver): DistanceOracle {
  return new DistanceOracle(reference, { solver, norm, lpOnly });
}

/** The observations whose regions are not empty. */
export function withRegions({ regions }: Problem): number[] {
  return [...regions.keys()].filter((k) => regions[k]);
}

export function pointOf({ points, reference: { width } }: Problem, k: number): Float64Array {
  return points.subarray(k * width, (k + 1) * width);
}

/** Every observation's distance from one point. */
export function distancesFrom(problem: Problem, point: Float64Array): Float64Array {
  return Float64Array.from(problem.regions, (_, k) => distanceBetween(pointOf(problem, k), point, problem.norm));
}

/** The distance within which observation k supports a face. */
export function radiusOf({ allowances }: Problem, k: number, radius: number): number {
  return radius === Infinity ? radius : radius * allowances[k]!;
}

/** The least radius at which observation k supports a face that is `distance` away. */
export function radiusFor({ allowances }: Problem, k: number, distance: number): number {
  return distance <= tolerances.distance ? 0 : distance / allowances[k]!;
}

/** The least radius at which a quorum supports a face with these distances, drawn from `among` where that is given. */
export function quorumRadius(problem: Problem, distances: ArrayLike<number>, among?: readonly number[]): number {
  const radii = Float64Array.from(distances, (distance, k) => radiusFor(problem, k, distance));
  if (!among) return quorumValues(problem, radii).largest;
  const own = Float64Array.from(among, (k) => radii[k]!);
  return quorumValues({ ...amongRows(problem, among), quorum: problem.quorum }, own).largest;
}

/** In the frame, from an observation to a decision in the user's units. */
export function distanceTo(problem: Problem, k: number, decision: Float64Array): number {
  const { origin, scale } = problem.frame;
  const point = decision.map((value, j) => (value - origin[j]!) / scale[j]!);
  return distanceBetween(pointOf(problem, k), point, problem.norm);
}

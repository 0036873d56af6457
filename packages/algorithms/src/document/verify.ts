import { SolverError } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import type { DistanceOracle, Face } from "@quantile-io/geometry/internal";
import { agreeOnCost, conesOf, leastOf, sizesOf, tightSetsOf } from "../exact/faces/cones.js";
import { quorumRadius } from "../problem/problem.js";
import type { Outcome, Run } from "../problem/run.js";
import { votesOf } from "../problem/votes.js";
import { inliersOf, type Measures, measureAll } from "./measure.js";

/** Supporters whose cones have not been tried by the time limit, or by this long at least, are left out of the quorum's. */
const AGREEING_SECONDS = 1;

/** A method's answer, measured again from scratch. All of it is in the frame. */
export interface Evidence extends Measures {
  /** Closed. With own faces, what the inliers' faces share. */
  readonly tight: Face;
  readonly size: number;
  readonly radius: number;
  /** To be minimised. */
  readonly cost: Float64Array;
  /** A point of the face, where the method gave one. */
  readonly point?: Float64Array | undefined;
  /** With own faces, each inlier's. */
  readonly own?: readonly (Face | undefined)[];
}

/**
 * Closes a face, measures every observation against it, and finds its cost. Without a radius, the quorum's is used.
 * `undefined` where no cost has this face as its optimum and meets the cost limits.
 */
export function verifyFace(
  run: Run,
  face: Face,
  given: number | undefined,
  known: Pick<Outcome, "supporters" | "members" | "point"> = {},
): Promise<Evidence | undefined> {
  const { problem } = run;
  const { members, point } = known;
  return run.withOracle(async (oracle) => {
    oracle.offer(point);
    // Supporters are of use only at the radius for which they were found.
    const hints = given === undefined ? { point } : known;
    let { distances, unmeasured } = await measureAll(run, oracle, face, hints, given);
    // The classical loss counts every row that has the face, so its cost must suit them all.
    const countsAll = run.settings.method === "classical";
    const reached = countsAll ? Infinity : (given ?? quorumRadius(problem, distances, members));
    const strays = problem.matricesVary ? await straysOf(run, oracle, face, distances, reached, members) : [];
    if (!strays) return undefined;
    for (const k of strays) distances[k] = Infinity;
    const radius = given ?? quorumRadius(problem, distances);
    const inliers = inliersOf(problem, distances, radius);
    if (votesOf(problem, inliers) < problem.quorum) {
      throw new SolverError(
        `the face that ${run.settings.method} found has ${votesOf(problem, inliers)} votes, and needs ${problem.quorum}`,
      );
    }
    const fitted = await withCost(run, oracle, face, countsAll ? inliersOf(problem, distances, Infinity) : inliers);
    if (!fitted) return undefined;
    const { tight, cost } = fitted;
    if (problem.varies && tight.length > face.length) {
      ({ distances, unmeasured } = await measureAll(run, oracle, tight, { supporters: inliers }, radius));
      for (const k of strays) distances[k] = Infinity;
    }
    if (strays.length > 0) {
      run.warnings.push(
        `In ${strays.length} of the rows, their own coefficients keep the fitted face from being this cost's optimum. They count as unsupported, with no distance.`,
      );
    }
    const size = leastOf(sizesOf(problem, oracle, tight, inliers));
    if (oracle.illConditioned) {
      run.warnings.push(
        "Some constraints are nearly parallel at this face, so it holds only to the tolerances. Rescale the variables, or try `scale: spread`.",
      );
    }
    if (unmeasured?.size) {
      run.warnings.push(
        `Time ran out before ${unmeasured.size} of the rows were measured. Those known to fit have an upper bound as their distance, and the rest have none. Allow more with \`timeLimit\`.`,
      );
    }
    return { tight, size, distances, unmeasured, radius, cost, point };
  });
}

/** The face's tight rows, and a central cost that has it as its optimum for these observations. */
async function withCost(
  { problem, costs }: Run,
  oracle: DistanceOracle,
  face: Face,
  among: readonly number[],
): Promise<Pick<Evidence, "tight" | "cost"> | undefined> {
  for (const tight of await tightSetsOf(problem, oracle, face, among)) {
    const cost = await costs.centre(conesOf(problem, tight, among));
    if (cost) return { tight, cost };
  }
  return undefined;
}

/** The supporters that the quorum's cost cannot suit, or for which the face is smaller. `undefined` where it has none. */
async function straysOf(
  { problem, costs, clock: whole }: Run,
  oracle: DistanceOracle,
  face: Face,
  distances: Float64Array,
  radius: number,
  members: readonly number[] = [],
): Promise<number[] | undefined> {
  const supporters = inliersOf(problem, distances, radius);
  const sizes = sizesOf(problem, oracle, face, supporters);
  const least = members.length > 0 ? leastOf(sizesOf(problem, oracle, face, members)) : 1;
  const pool = supporters.filter((k) => sizes.get(k)! >= least);
  const clock = new Clock(Math.max(AGREEING_SECONDS, whole.stopped ? 0 : whole.remaining));
  const agreement = await agreeOnCost({ problem, costs, clock }, face, pool, members);
  const agreed = new Set(agreement.members);
  return agreement.answer === "yes" ? supporters.filter((k) => !agreed.has(k)) : undefined;
}

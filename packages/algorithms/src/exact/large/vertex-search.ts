// Tries one near vertex after another, and keeps the one that is nearest to a quorum.

import { SolverError } from "@quantile-io/core";
import { type Clock, seededRandom } from "@quantile-io/core/internal";
import { type Face, Hull, optimumOf, tightAt, tolerances } from "@quantile-io/geometry/internal";
import { distancesFrom, type Problem, quorumRadius } from "../../problem/problem.js";
import type { Run } from "../../problem/run.js";
import { NearVertices } from "./near-vertices.js";

/** The true vertex of noisy copies lies within about this many times the narrowest box. */
const NEAR = 1.3;
/** Tries in a row that find nothing nearer, after which it ends: with a near vertex, and without. */
const PATIENCE = { near: 3, far: 200 };
/** Of the time that is left, since verifying a large fit takes about as long as finding it. */
const SHARE = 0.6;

export interface Found {
  readonly point: Float64Array;
  readonly face: Face;
  /** The quorum's distance from the point. */
  readonly radius: number;
}

interface Nearest extends Found {
  /** Whether no face of the region is smaller. */
  readonly isSmallest: boolean;
  /** Whether it is about as near as the true vertex of noisy copies would be. */
  readonly isNear: boolean;
}

interface Goal {
  /** For each of the programs that give the first vertex. */
  firstClock(): Clock;
  /** The dimension of the region's smallest faces. */
  readonly lines: number;
  /** Any vertex within this radius ends the search. */
  readonly enough: number | undefined;
}

/** Takes a problem whose observations share one region. `undefined` where there was no time for a solve. */
export async function nearestVertex(run: Run, problem: Problem, goal: Goal): Promise<Nearest | undefined> {
  const vertices = new NearVertices(problem, run.solver, seededRandom(run.settings.seed, 18));
  const inMaxNorm = { ...problem, norm: "inf" } as const;
  const isSmallest = ({ face }: Found): boolean => Hull.of(problem.reference, face).dimension === goal.lines;
  try {
    const first = await vertices.first(goal.firstClock());
    if (!first) return undefined;
    let best = foundAt(problem, (await unlessFailure(() => vertices.vertexFrom(first, goal.firstClock()))) ?? first);
    let isNear = false;

    // Where no one point can be within the radius, a vertex is only the start for a larger face.
    const isStart = (goal.enough ?? Infinity) < vertices.narrowest;
    const clock = run.clock.share(SHARE);
    for (let tries = 0, fruitless = 0; best.radius > (goal.enough ?? 0) + tolerances.distance; tries++, fruitless++) {
      if (fruitless === 0) {
        isNear = quorumRadius(problem, distancesFrom(inMaxNorm, best.point)) <= NEAR * vertices.narrowest;
        run.report({ tau: best.radius * problem.frame.unit });
      }
      if (fruitless >= (isNear || isStart ? PATIENCE.near : PATIENCE.far)) break;
      if (clock.stopped) {
        run.cutShort = true;
        break;
      }
      const found = await unlessFailure(async () => {
        const point = await vertices.next(tries > 0, clock);
        return point && vertices.vertexFrom(point, run.clock);
      });
      const next = found && foundAt(problem, found);
      if (next && next.radius < best.radius - tolerances.distance) [best, fruitless] = [next, -1];
    }

    if (isSmallest(best)) return { ...best, isSmallest: true, isNear };
    const smallest = await unlessFailure(() => vertices.smallestFrom(best.point, run.clock));
    if (smallest) best = foundAt(problem, smallest);
    return { ...best, isSmallest: isSmallest(best), isNear };
  } finally {
    vertices.dispose();
  }
}

/** Where no allowed cost has this vertex as its optimum: the optimum of the one that comes nearest to it. */
export async function withAllowedCost(
  { costs, solver }: Run,
  problem: Problem,
  found: Found,
): Promise<Found | undefined> {
  const { reference: region } = problem;
  if (!costs.isLimited || (await costs.meets([{ region, face: found.face }]))) return found;
  const cost = await costs.favouring(region, found.point);
  const optimum = cost && (await optimumOf(region, cost, solver));
  if (!optimum) return undefined;
  const vertex = foundAt(problem, optimum.point);
  return (await costs.meets([{ region, face: vertex.face }])) ? vertex : { ...vertex, face: optimum.face };
}

function foundAt(problem: Problem, point: Float64Array): Found {
  return {
    point,
    face: tightAt(problem.reference, point),
    radius: quorumRadius(problem, distancesFrom(problem, point)),
  };
}

/** A try that the solver fails on is only a try lost. */
async function unlessFailure<T>(step: () => Promise<T>): Promise<T | undefined> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof SolverError) return undefined;
    throw error;
  }
}

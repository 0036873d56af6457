// The search of a wide model: a fit from a few linear programs first, and the exact search only where it can be afforded.

import { SolverError } from "@quantile-io/core";
import { seededRandom, tidy } from "@quantile-io/core/internal";
import { distanceBetween, type Face, Hull, optimumOf, tightAt, tolerances } from "@quantile-io/geometry/internal";
import { Clock } from "@quantile-io/solver/internal";
import { leastCommonRadius } from "../faces/distances.js";
import { type Problem, pointOf, quorumRadius, withRegions } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { type SearchOutcome, search } from "../search/search.js";
import { commonFace } from "./common-face.js";
import { NearVertices } from "./near-vertices.js";

/** Up to this many variables, the exact search finds its own first fit in time. */
const MOST_SEARCHED = 400;
/** With no more values than this in its rows, a first fit takes a moment, and is worth any overtime. */
const MOST_CHEAP_VALUES = 1e5;
/** The true vertex of noisy copies lies within about this many times the narrowest box. */
const NEAR = 1.3;
/** Tries in a row that find nothing nearer, after which it ends: with a near vertex, and without. */
const PATIENCE = { near: 3, far: 200 };
/** Of the time that is left, since verifying a large fit takes about as long as finding it. */
const SHARE = 0.6;

interface Found {
  readonly point: Float64Array;
  readonly face: Face;
  /** The quorum's distance from the point. */
  readonly radius: number;
}

/** As `search`, for a model of any width. */
export async function searchFaces(run: Run, radius: number | undefined): Promise<SearchOutcome> {
  const { problem } = run;
  if (problem.reference.width <= MOST_SEARCHED) {
    const exact = await search(run, radius);
    // Some tau always fits, and one linear program finds a vertex for it.
    const isLate = radius === undefined && !exact.face && exact.upperBound > 0 && run.stopped === "time-limit";
    return isLate ? byPrograms(run, undefined) : exact;
  }
  if (Hull.isSparse(problem.reference)) return byPrograms(run, radius);
  const quick = await run.withShare(0.5, () => byPrograms(run, radius));
  if (quick.isSettled || run.failure || run.clock.stopped) return quick;
  const exact = await search(run, radius);
  if (!quick.face || exact.proved) return exact;
  const [gain, farther] = [sizeOf(run, exact.face) - sizeOf(run, quick.face), exact.radius! > quick.radius!];
  return gain > 0 || (gain === 0 && !farther) ? exact : { ...quick, upperBound: exact.upperBound };
}

function sizeOf({ problem, settings }: Run, face: Face = []): number {
  return settings.criterion === "rank" ? problem.dimension - Hull.of(problem.reference, face).dimension : face.length;
}

/** `isSettled` says that an exact search has little to add. */
async function byPrograms(run: Run, given: number | undefined): Promise<SearchOutcome & { isSettled?: boolean }> {
  const { problem, settings } = run;
  const { reference } = problem;
  const lines = problem.matricesVary ? 0 : Hull.ofAll(reference.width, reference.normals).dimension;
  const byRank = settings.criterion === "rank";
  const open = { upperBound: byRank ? problem.dimension - lines : reference.inequalities, proved: false };

  // Where limits vary, the first region's own rows choose the vertex that the others then pare down.
  const own = problem.varies ? withinReference(problem) : problem;
  const isCheap = given === undefined && problem.points.length <= MOST_CHEAP_VALUES && !Hull.isSparse(reference);
  const needed = isCheap ? new Clock(Infinity, run.clock.signal) : run.overtime().withSignal(run.clock.signal);
  const nearest = await run.untilFailure(() => nearestVertex(run, own, needed, lines, given));
  const best = nearest && ((await run.untilFailure(() => withAllowedCost(run, own, nearest))) ?? nearest);
  if (!best) return open;
  const isSmallest = best === nearest && nearest.isSmallest;
  const vertex = { ...open, face: best.face, point: best.point };
  if (!problem.varies && given === undefined) {
    const radiusLowerBound = isSmallest && lines === 0 ? leastCommonRadius(problem) : 0;
    const proved = byRank && isSmallest && best.radius <= radiusLowerBound + tolerances.distance;
    return { ...vertex, radius: best.radius, radiusLowerBound, proved, isSettled: proved || nearest.isNear };
  }
  if (!problem.varies && best.radius <= given! + tolerances.distance)
    return { ...vertex, isSettled: byRank && isSmallest };

  const distances = problem.regions.map((_, k) => distanceBetween(pointOf(problem, k), best.point, problem.norm));
  const order = withRegions(problem).sort((a, b) => distances[a]! - distances[b]!);
  const common = await run.untilFailure(() => commonFace(run, best.face, order, given ?? Infinity, needed));
  if (common?.isImpossible) {
    const tau = problem.varies ? null : tidy(best.radius * problem.frame.unit, problem.frame.unit);
    return { upperBound: 0, proved: true, wouldWork: { tau, theta: null } };
  }
  if (!common?.face && !run.stopped && Hull.isSparse(reference)) {
    run.warnings.push("A model this large is not searched in full, so a fit may yet exist. Try `tau: auto`.");
  }
  return { ...open, face: common?.face, supporters: common?.supporters, point: common?.point };
}

/** The observations of the reference region alone. The frame's origin stays that of all. */
function withinReference(problem: Problem): Problem {
  const members = withRegions(problem).filter((k) => problem.regions[k] === problem.reference);
  const { width } = problem.reference;
  const points = new Float64Array(members.length * width);
  for (const [at, k] of members.entries()) points.set(pointOf(problem, k), at * width);
  return {
    ...problem,
    points,
    regions: members.map(() => problem.reference),
    allowances: Float64Array.from(members, (k) => problem.allowances[k]!),
    quorum: Math.ceil((members.length * problem.quorum) / problem.regions.length),
    varies: false,
  };
}

function foundAt(problem: Problem, point: Float64Array): Found {
  const distances = problem.regions.map((_, k) => distanceBetween(pointOf(problem, k), point, problem.norm));
  return { point, face: tightAt(problem.reference, point), radius: quorumRadius(problem, distances) };
}

/** It ends early with any vertex within `enough`. `undefined` where `firstClock` allowed no solve. */
async function nearestVertex(
  run: Run,
  problem: Problem,
  firstClock: Clock,
  lines: number,
  enough = 0,
): Promise<(Found & { isSmallest: boolean; isNear: boolean }) | undefined> {
  const vertices = new NearVertices(problem, run.solver, seededRandom(run.settings.seed, 18));
  const inMaxNorm = { ...problem, norm: "inf" } as const;
  const isSmallest = ({ face }: Found): boolean => Hull.of(problem.reference, face).dimension === lines;
  try {
    const first = await vertices.first(firstClock);
    if (!first) return undefined;
    let best = foundAt(problem, (await run.untilFailure(() => vertices.vertexFrom(first, firstClock))) ?? first);
    let isNear = false;

    const clock = run.clock.share(SHARE);
    for (let tries = 0, fruitless = 0; best.radius > enough + tolerances.distance; tries++, fruitless++) {
      if (fruitless === 0) {
        isNear = foundAt(inMaxNorm, best.point).radius <= NEAR * vertices.narrowest;
        run.report({ tau: best.radius * problem.frame.unit });
      }
      if (fruitless >= (isNear ? PATIENCE.near : PATIENCE.far)) break;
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

/** A try that the solver fails on is only a try lost. */
async function unlessFailure<T>(step: () => Promise<T>): Promise<T | undefined> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof SolverError) return undefined;
    throw error;
  }
}

/** Where no allowed cost has this vertex as its optimum: the optimum of the one that comes nearest to it. */
async function withAllowedCost({ costs, solver }: Run, problem: Problem, found: Found): Promise<Found | undefined> {
  const { reference: region } = problem;
  if (!costs.isLimited || (await costs.meets([{ region, face: found.face }]))) return found;
  const cost = await costs.favouring(region, found.point);
  const optimum = cost && (await optimumOf(region, cost, solver));
  if (!optimum) return undefined;
  const vertex = foundAt(problem, optimum.point);
  return (await costs.meets([{ region, face: vertex.face }])) ? vertex : { ...vertex, face: optimum.face };
}

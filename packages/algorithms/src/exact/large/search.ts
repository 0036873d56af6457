// The search of a wide model: a fit from a few linear programs first, and the exact search only where it can be afforded.

import { Clock, tidy } from "@quantile-io/core/internal";
import { type Face, Hull, tolerances } from "@quantile-io/geometry/internal";
import { distancesFrom, type Problem, pointOf, withRegions } from "../../problem/problem.js";
import type { Run } from "../../problem/run.js";
import { amongRows } from "../../problem/votes.js";
import { hasBit } from "../faces/bits.js";
import { leastCommonRadius } from "../faces/distances.js";
import { screen } from "../faces/screen.js";
import { type SearchOutcome, search } from "../search/search.js";
import { type CommonFace, commonFace } from "./common-face.js";
import { type Found, nearestVertex, withAllowedCost } from "./vertex-search.js";

/** Up to this many variables, the exact search finds its own first fit in time. */
const MOST_SEARCHED = 400;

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
  if (gain > 0 || (gain === 0 && !farther)) return exact;
  // A bound on the count holds only within the radius for which it was proved.
  const boundHolds = radius !== undefined || run.settings.criterion === "rank" || farther;
  return boundHolds ? { ...quick, upperBound: exact.upperBound } : quick;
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
  const firstClock = (): Clock => firstFitClock(run, given);
  const nearest = await run.untilFailure(() => nearestVertex(run, own, { firstClock, lines, enough: given }));
  if (!nearest) return open;
  const best = (await run.untilFailure(() => withAllowedCost(run, own, nearest))) ?? nearest;
  if (problem.varies || best.radius > (given ?? Infinity) + tolerances.distance)
    return { ...open, ...(await paredDown(run, best, given)) };

  const vertex = { ...open, face: best.face, point: best.point };
  const isSmallest = best === nearest && nearest.isSmallest;
  if (given !== undefined) return { ...vertex, isSettled: byRank && isSmallest };
  const radiusLowerBound = isSmallest && lines === 0 ? leastCommonRadius(problem) : 0;
  const proved = byRank && isSmallest && best.radius <= radiusLowerBound + tolerances.distance;
  return { ...vertex, radius: best.radius, radiusLowerBound, proved, isSettled: proved || nearest.isNear };
}

/**
 * Some tau always fits. So where the choice of tau is left open, and the model is small or has been solved once in time,
 * the few programs that give a first fit run to their end.
 */
function firstFitClock(run: Run, given: number | undefined): Clock {
  const isSolvable = run.problem.reference.width <= MOST_SEARCHED || run.solver.optima > 0;
  return (given === undefined && isSolvable ? new Clock() : run.overtime()).withSignal(run.clock.signal);
}

/** The part of a vertex's face that a quorum supports, or a proof that it supports none. */
async function paredDown(run: Run, vertex: Found, given: number | undefined): Promise<Partial<SearchOutcome>> {
  const { problem } = run;
  const distances = distancesFrom(problem, vertex.point);
  const screened = given === undefined ? undefined : screen(problem, given, run.clock);
  const order = withRegions(problem)
    .filter((k) => !screened || !hasBit(screened.outside, k))
    .sort((a, b) => distances[a]! - distances[b]!);
  const pare = (start: Face, clock: Clock): Promise<CommonFace | undefined> =>
    run.untilFailure(() => commonFace(run, start, order, given ?? Infinity, clock));
  let common = await pare(vertex.face, firstFitClock(run, given));
  if (common?.isImpossible) {
    const tau = problem.varies ? null : tidy(vertex.radius * problem.frame.unit, problem.frame.unit);
    return { upperBound: 0, proved: true, wouldWork: { tau, theta: null } };
  }
  // The vertex may lack limits that the rows lie on. With little noise, those that they can reach are a better start.
  if (screened && screened.candidates.length > (common?.face?.length ?? 0) && !run.stopped) {
    const second = await run.withShare(0.5, () =>
      pare(
        screened.candidates.toSorted((a, b) => a - b),
        run.clock,
      ),
    );
    if (second?.face && (!common?.face || sizeOf(run, second.face) > sizeOf(run, common.face))) common = second;
  }
  if (!common?.face && !run.stopped && Hull.isSparse(problem.reference)) {
    run.warnings.push("A model this large is not searched in full, so a fit may yet exist. Try `tau: auto`.");
  }
  return { face: common?.face, supporters: common?.supporters, point: common?.point };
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
    ...amongRows(problem, members),
    varies: false,
  };
}

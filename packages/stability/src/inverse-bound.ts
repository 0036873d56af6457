// The paper's lower bound on inverse stability. The normal of each tight facet is a fitted cost, and it stays one until
// K - q + 1 observations are beyond tau from that facet. So the dearest facet to remove bounds the price of all.

import { type Problem, pointOf } from "@quantile-io/algorithms/internal";
import { type Clock, select } from "@quantile-io/core/internal";
import { distanceBetween, dualNorm, type Face, type Region, slackAt, tolerances } from "@quantile-io/geometry/internal";
import type { Measured } from "./result.js";
import type { Subject } from "./subject.js";

export const NEEDS_SHARED_FACE: Measured = {
  value: null,
  label: "undefined",
  explanation:
    "This needs one set of binding limits for all rows, and here each row has its own; the margin is a lower bound on the same shift.",
};

/** How many times one face's sum is compared with the best so far, at most. */
const CHECKS = 64;

export async function inverseBound(subject: Subject, margin: number, clock: Clock): Promise<Measured> {
  const { fit, problem, tight } = subject;
  if (fit.faces === "own") return NEEDS_SHARED_FACE;
  const facets = tight.filter((row) => isConstant(problem, row));
  if (facets.length === 0) {
    const explanation =
      "This needs a binding limit whose coefficients are the same in all rows; the margin is a lower bound on the same shift.";
    return { value: null, label: "undefined", explanation };
  }

  // Each facet holds the face and lies in the region, so its sum is between theirs.
  let best = margin / problem.frame.unit;
  const slack = tolerances.distance * subject.fewestToLose;
  const toRegion = Float64Array.from(problem.regions, (region) => (region ? 0 : Infinity));
  const nearPoints = new Array<Float64Array | undefined>(toRegion.length);
  // An implied equality that there was no time to find would pass for a facet.
  const regionSum = problem.unanalysed
    ? undefined
    : await sumFor(subject, [], { floors: toRegion, nearPoints }, best + slack, clock);
  const floorsFor = (row: number): Float64Array =>
    toRegion.map((floor, k) => Math.max(floor, toPlane(problem, problem.regions[k], row, pointOf(problem, k))));

  let cutShort = regionSum === undefined;
  const ceilings: { row: number; atMost: number }[] = [];
  for (const row of facets) {
    await clock.breathe();
    cutShort ||= clock.stopped !== undefined;
    if (!cutShort) ceilings.push({ row, atMost: sumOfRoom(subject, floorsFor(row)) });
  }
  for (const { row, atMost } of ceilings.sort((a, b) => b.atMost - a.atMost)) {
    if (cutShort || atMost <= best + slack) break;
    const sum = await sumFor(subject, [row], { floors: floorsFor(row), nearPoints }, best + slack, clock);
    cutShort = sum === undefined;
    best = Math.max(best, sum ?? 0);
  }

  const aside = fit.costLimits?.length ? ", leaving the cost limits aside" : "";
  const caveat = cutShort ? "; a longer run may raise this bound" : "";
  const explanation = `The rows must move at least this far in total before every cost that fits now stops fitting${aside}${caveat}.`;
  return { value: Math.max(margin, subject.inUnits(best)), label: "lower bound", explanation, cutShort };
}

/** The distance to a row's hyperplane, which the distance to its facet cannot be below. */
export function toPlane(
  { norm }: Problem,
  region: Region | null | undefined,
  row: number,
  point: Float64Array,
): number {
  if (!region) return Infinity;
  // An unobserved coordinate makes the slack NaN, and can reach the plane for nothing.
  return Math.abs(slackAt(region, row, point)) / dualNorm(region.normals[row]!.values, norm) || 0;
}

/** Where a row's coefficients vary between observations, its normal is no single cost. */
function isConstant({ regions, reference }: Problem, row: number): boolean {
  const { columns, values } = reference.normals[row]!;
  return regions.every((region) => {
    const other = region?.normals[row];
    if (!other || other.values === values) return true;
    return (
      other.columns.length === columns.length &&
      columns.every((j, t) => other.columns[t] === j && Math.abs(other.values[t]! - values[t]!) <= tolerances.noise)
    );
  });
}

/** The room that each observation has before it is beyond tau, smallest K - q + 1 first. */
function smallestRooms({ radii, problem, fewestToLose }: Subject, distances: Float64Array): Float64Array {
  const rooms = radii.map((radius, k) => (problem.votes?.[k] === 0 ? 0 : Math.max(0, radius - distances[k]!)));
  select(rooms, fewestToLose - 1);
  return rooms.subarray(0, fewestToLose);
}

function sumOfRoom(subject: Subject, distances: Float64Array): number {
  return smallestRooms(subject, distances).reduce((sum, room) => sum + room, 0);
}

/** What is known of each observation's distance to one face. */
interface Knowledge {
  /** Lower bounds. */
  readonly floors: Float64Array;
  /** Points of the region near each observation. One serves every face on which it lies. */
  readonly nearPoints: (Float64Array | undefined)[];
}

/**
 * The sum for a face that holds the fit's. It raises the floors to the distances themselves where they matter.
 * It gives 0 once the sum cannot pass `toBeat`, and `undefined` at the clock.
 */
async function sumFor(
  subject: Subject,
  face: Face,
  { floors, nearPoints }: Knowledge,
  toBeat: number,
  clock: Clock,
): Promise<number | undefined> {
  const { problem, radii, distances, oracle } = subject;
  const leastRoom = (k: number): number => (problem.votes?.[k] === 0 ? 0 : Math.max(0, radii[k]! - distances[k]!));
  const open = [...floors.keys()]
    .filter((k) => floors[k]! < Math.min(radii[k]!, distances[k]! - tolerances.distance / 10))
    .sort((a, b) => floors[b]! - radii[b]! - (floors[a]! - radii[a]!) || leastRoom(a) - leastRoom(b));
  const stride = Math.ceil(open.length / CHECKS);
  // An observation with more room than this is not among those that the sum counts.
  let mostRoom = Infinity;
  oracle.setFace(face);
  for (const [at, k] of open.entries()) {
    if (at % stride === 0) {
      if (sumOfRoom(subject, floors) <= toBeat) return 0;
      mostRoom = smallestRooms(subject, floors).at(-1)!;
    }
    if (leastRoom(k) >= mostRoom) continue;
    const [region, centre, near] = [problem.regions[k]!, pointOf(problem, k), nearPoints[k]];
    const enough = Math.max(floors[k]!, radii[k]! - mostRoom);
    const onFace = near && face.every((row) => slackAt(region, row, near) <= tolerances.distance);
    if (onFace && distanceBetween(centre, near, problem.norm) <= enough + 2 * tolerances.distance) continue;

    await clock.breathe();
    if (clock.stopped) return undefined;
    // One test of a radius is far cheaper than a distance.
    const bracket = await oracle.compare(region, centre, enough, clock);
    let point = bracket.within === "yes" ? bracket.point : undefined;
    if (!point) ({ distance: floors[k], point } = await oracle.measure(region, centre, clock));
    if (!point && clock.stopped) return undefined;
    nearPoints[k] ??= point;
  }
  return sumOfRoom(subject, floors);
}

// Forward stability: the largest distance from an inlier to any point of its face. The farthest point in the max norm
// is extreme in one variable, so the face's bounding box gives it exactly. In other norms the box gives a bound.

import { pointOf } from "@quantile-io/algorithms/internal";
import type { Clock } from "@quantile-io/core/internal";
import { distanceBetween, type Face, type Region, tolerances } from "@quantile-io/geometry/internal";
import type { Extent, Extents } from "./extents.js";
import { FORWARD_MEANING } from "./quick.js";
import { type Measured, UNFINISHED } from "./result.js";
import type { Subject } from "./subject.js";

/** The inliers of one region, and a limit on how far their face reaches from them. */
interface Task {
  readonly region: Region;
  readonly face: Face;
  readonly dimension: number;
  readonly rows: readonly number[];
  readonly atMost: number;
}

export async function forward(subject: Subject, extents: Extents, clock: Clock): Promise<Measured> {
  let [reached, atMost] = [0, 0];
  const tasks: Task[] = [];
  for (const { face, dimension, members } of subject.groups) {
    for (const k of [...members.values()].flat()) {
      reached = Math.max(reached, subject.provedDistance(k));
      if (dimension === 0) atMost = Math.max(atMost, subject.distances[k]!);
    }
    if (dimension === 0) continue;
    // One box round the faces of many regions ranks them, and spares those that cannot hold the farthest point.
    const envelope = members.size > 1 ? await boxOf(subject, extents, [...members.keys()], face, clock) : undefined;
    for (const [region, rows] of members) {
      tasks.push({ region, face, dimension, rows, atMost: envelope ? toCorner(subject, envelope, rows) : Infinity });
    }
  }

  atMost = Math.max(atMost, reached);
  let cutShort = false;
  for (const task of tasks.sort((a, b) => b.atMost - a.atMost || 0)) {
    if (task.atMost <= reached) break;
    const box = await boxOf(subject, extents, [task.region], task.face, clock);
    if (!box) {
      if (task.atMost === Infinity) return UNFINISHED;
      atMost = Math.max(atMost, task.atMost);
      cutShort = true;
      break;
    }
    const corner = toCorner(subject, box, task.rows);
    if (corner === Infinity) {
      const explanation =
        "The best decisions under the fitted cost go on without end, so they can be any distance from the data.";
      return { value: null, label: "unbounded", explanation };
    }
    const farthest = subject.problem.norm === "inf" ? corner : toPoints(subject, box, task.rows);
    reached = Math.max(reached, farthest);
    // A segment has only two ends, and the box's programs have found them.
    atMost = Math.max(atMost, task.dimension === 1 ? farthest : corner);
  }

  const value = subject.inUnits(atMost);
  if (atMost <= reached + tolerances.slack) return { value, label: "exact", explanation: `${FORWARD_MEANING}.` };
  const why = cutShort
    ? "the run ended before the exact value was known"
    : "in this norm the true value may be smaller";
  return { value, label: "upper bound", explanation: `${FORWARD_MEANING}; ${why}.`, cutShort };
}

/** The bounding box of a face. `undefined` where the clock stopped it. */
async function boxOf(
  { oracle, problem }: Subject,
  extents: Extents,
  regions: readonly Region[],
  face: Face,
  clock: Clock,
): Promise<Extent[] | undefined> {
  const region = regions[0]!;
  const hull = oracle.setFace(face).hull(region);
  const anchor = hull.anchor(region.limits);
  extents.setFace(regions, face);
  const box: Extent[] = [];
  for (let j = 0; j < region.width; j++) {
    const axis = { columns: Int32Array.of(j), values: Float64Array.of(1) };
    const fixed = regions.length === 1 && hull.residual(axis) <= tolerances.rank;
    const extent = fixed ? { low: anchor[j]!, high: anchor[j]!, points: [] } : await extents.along(j, clock);
    if (!extent) return undefined;
    // In the max norm the box says all, and two points for each variable would take the square of their number.
    box.push(problem.norm === "inf" ? { ...extent, points: [] } : extent);
  }
  return box;
}

/** The largest distance from one of the rows to a corner of the box. */
function toCorner({ problem }: Subject, box: readonly Extent[], rows: readonly number[]): number {
  return rows.reduce((most, k) => {
    const point = pointOf(problem, k);
    const corner = point.map((value, j) => (value - box[j]!.low > box[j]!.high - value ? box[j]!.low : box[j]!.high));
    return Math.max(most, distanceBetween(point, corner, problem.norm));
  }, 0);
}

/** The largest distance from one of the rows to a point at which the face touches its box. */
function toPoints(subject: Subject, box: readonly Extent[], rows: readonly number[]): number {
  const { problem } = subject;
  const points = box.flatMap((extent) => extent.points);
  let most = 0;
  for (const k of rows) {
    most = Math.max(most, subject.provedDistance(k));
    for (const point of points) most = Math.max(most, distanceBetween(pointOf(problem, k), point, problem.norm));
  }
  return most;
}

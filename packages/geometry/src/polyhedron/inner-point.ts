import { addScaled } from "@quantile-io/core/internal";
import { tolerances } from "../linear/tolerances.js";
import type { DenseHull } from "./dense-hull.js";
import { type Region, slackAt } from "./region.js";

const SWEEPS = 300;
const SWEEPS_PER_CHECK = 10;
/** The slack aimed for. Overshooting it speeds the sweeps up. */
const MARGIN = 1e-3;
const OVERSHOOT = 1.5;

/**
 * Looks near a start for a point of a hull with slack in every row that varies along it, by sweeping over the rows and
 * stepping across each that is too close. On a wide model this is far cheaper than an LP, but it may find
 * nothing. `tight` is the other rows that are tight there.
 */
export function innerPoint(
  region: Region,
  hull: DenseHull,
  start: Float64Array,
): { point: Float64Array; tight: number[] } | undefined {
  const { normals, inequalities } = region;
  const anchor = hull.anchor(region.limits);
  const constant = normals.map((normal) => hull.residual(normal) <= tolerances.rank);
  const rows = [...normals.keys()];
  const tight = rows.filter((row) => constant[row] && slackAt(region, row, anchor) < tolerances.slack);
  const isBroken = (row: number): boolean => {
    const slack = slackAt(region, row, anchor);
    return slack < -tolerances.slack || (row >= inequalities && slack > tolerances.slack);
  };
  if (rows.some((row) => constant[row] && isBroken(row))) return undefined;

  const varying = rows.filter((row) => !constant[row]);
  const point = start.map((value) => value || 0);
  for (let sweep = 1; sweep <= SWEEPS; sweep++) {
    for (const row of varying) {
      const shortfall = MARGIN - slackAt(region, row, point);
      if (shortfall > 0) addScaled(point, normals[row]!, OVERSHOOT * shortfall);
    }
    for (const row of hull.spanning) addScaled(point, normals[row]!, -slackAt(region, row, point));
    if (sweep % SWEEPS_PER_CHECK !== 0) continue;
    const along = point.map((value, j) => value - anchor[j]!);
    hull.decompose(along);
    point.set(along.map((value, j) => value + anchor[j]!));
    if (varying.every((row) => slackAt(region, row, point) > 10 * tolerances.slack)) return { point, tight };
  }
  return undefined;
}

import { type Clock, dot } from "@quantile-io/core/internal";
import { tolerances } from "../linear/tolerances.js";
import { DenseHull } from "../polyhedron/dense-hull.js";
import { innerPoint } from "../polyhedron/inner-point.js";
import { type Region, slackAt, withEqualities } from "../polyhedron/region.js";
import type { DistanceOracle } from "./oracle.js";

/** Beyond this, the region's nearest point is a slow LP, and any point nearby will do. */
const LARGE_DIMENSION = 300;

/**
 * The rows of a vertex near any point, or of a smallest face where the region has no vertex. Fewer if the clock stops.
 * Rounding by a linear program, as the learner and large models do, may be unbounded and loads a backend. This gives the
 * search of a small model its first face without either.
 */
export async function roundToVertex(
  region: Region,
  centre: Float64Array,
  oracle: DistanceOracle,
  clock: Clock,
): Promise<number[]> {
  const hull = oracle.setFace([]).hull(region);
  const nearby =
    hull instanceof DenseHull && hull.dimension > LARGE_DIMENSION ? innerPoint(region, hull, centre) : undefined;
  const { point } = nearby ?? (await oracle.measure(region, centre, clock));
  return point ? descend(region, point, clock) : [];
}

/**
 * From a feasible point, steps to the nearest constraint, then along it to the next, until it stands on one of the
 * region's smallest faces. No step can leave the region, since no constraint is nearer than the one it goes to.
 */
async function descend(region: Region, from: Float64Array, clock: Clock): Promise<number[]> {
  const { width, normals, inequalities } = region;
  const point = from.slice();
  const hull = new DenseHull(width, normals).span(withEqualities(region, []));
  const face: number[] = [];
  // The squared length of each normal along the directions that are still free.
  const free = normals.map((normal, row) => (row < inequalities ? hull.residual(normal) ** 2 : 0));

  while (hull.dimension > 0 && !clock.stopped) {
    await clock.breathe();
    let nearest = -1;
    let least = Infinity;
    for (let row = 0; row < inequalities; row++) {
      if (free[row]! <= tolerances.rank ** 2) continue;
      const slack = slackAt(region, row, point);
      const distance = Math.max(slack, tolerances.noise) / Math.sqrt(free[row]!);
      if (distance < least) [nearest, least] = [row, distance];
    }
    if (nearest < 0) break;
    const { rank } = hull;
    free[nearest] = 0;
    if (hull.span(withEqualities(region, [...face, nearest])).rank === rank) continue;
    face.push(nearest);

    const direction = hull.basis.subarray(rank * width, (rank + 1) * width);
    const step = -slackAt(region, nearest, point) / dot(normals[nearest]!, direction);
    for (let j = 0; j < width; j++) point[j]! += step * direction[j]!;
    for (let row = 0; row < inequalities; row++) {
      if (free[row] === 0) continue;
      free[row]! -= dot(normals[row]!, direction) ** 2;
      // Subtracting leaves few good digits in a small length.
      if (free[row]! < 1e-8) free[row] = hull.residual(normals[row]!) ** 2;
      if (free[row]! <= tolerances.rank ** 2) free[row] = 0;
    }
  }
  return face;
}

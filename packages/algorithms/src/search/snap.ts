import { dot, Hull, type Region, slackAt, tolerances, withEqualities } from "@quantile-io/geometry/internal";
import type { Clock } from "@quantile-io/solver/internal";

/**
 * From a feasible point, steps to the nearest constraint, then along it to the next, until it stands on one of the
 * region's smallest faces. No step can leave the region, since no constraint is nearer than the one it goes to.
 */
export async function snap(region: Region, from: Float64Array, clock: Clock): Promise<number[]> {
  const { width, normals, inequalities } = region;
  const point = from.slice();
  const flat = Hull.of(region);
  const face: number[] = [];
  // The squared length of each normal along the directions that are still free.
  const free = normals.map((normal, row) => (row < inequalities ? flat.residual(normal) ** 2 : 0));

  while (flat.dimension > 0 && !clock.stopped) {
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
    const { rank } = flat;
    free[nearest] = 0;
    if (flat.span(withEqualities(region, [...face, nearest])).rank === rank) continue;
    face.push(nearest);

    const direction = flat.basis.subarray(rank * width, (rank + 1) * width);
    const step = -slackAt(region, nearest, point) / dot(normals[nearest]!, direction);
    for (let j = 0; j < width; j++) point[j]! += step * direction[j]!;
    for (let row = 0; row < inequalities; row++) {
      if (free[row] === 0) continue;
      free[row]! -= dot(normals[row]!, direction) ** 2;
      // Subtracting leaves few good digits in a small length.
      if (free[row]! < 1e-8) free[row] = flat.residual(normals[row]!) ** 2;
      if (free[row]! <= tolerances.rank ** 2) free[row] = 0;
    }
  }
  return face;
}

import { normal, seededRandom } from "@quantile-io/core/internal";
import { addSquare, cholesky, solveLower } from "../linear/cholesky.js";

/**
 * An even number of standard normal points, in opposite pairs and with exactly the unit covariance. A mean over them is
 * exact for any cubic. The same seed gives the same points.
 */
export function normalDraws(count: number, dimension: number, seed: number): Float64Array[] {
  const random = seededRandom(seed, 27);
  const half = Array.from({ length: count / 2 }, () => Float64Array.from({ length: dimension }, () => normal(random)));
  const covariance = new Float64Array(dimension * dimension);
  for (const point of half) addSquare(covariance, point, 1 / half.length);
  const factor = cholesky(covariance);
  return half.flatMap((point) => [solveLower(factor, point), point.map((value) => -value)]);
}

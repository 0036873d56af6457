import type { Random } from "@quantile-io/core/internal";
import { sumOf } from "@quantile-io/core/internal";

const RESTARTS = 8;
const MOST_ROUNDS = 30;

export interface Partition {
  /** Each point's part. */
  readonly parts: Int32Array;
  /** Each part's mean squared distance from its centre. */
  readonly scatters: readonly number[];
}

/** Lloyd's method, from the best of a few random starts. */
export function kMeans(points: readonly Float64Array[], count: number, random: Random): Partition {
  const tries = Array.from({ length: RESTARTS }, () => {
    let centres = Array.from({ length: count }, () => points[Math.floor(random() * points.length)]!);
    let parts = new Int32Array(points.length).fill(-1);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const next = Int32Array.from(points, (point) => leastAt(centres.map((centre) => squaredGap(point, centre))));
      if (next.every((part, k) => part === parts[k])) break;
      parts = next;
      centres = centres.map((centre, c) => {
        const own = points.filter((_, k) => parts[k] === c);
        return own.length > 0
          ? centre.map((_, j) => own.reduce((sum, point) => sum + point[j]!, 0) / own.length)
          : centre;
      });
    }
    const gaps = centres.map((centre, c) =>
      points.filter((_, k) => parts[k] === c).map((point) => squaredGap(point, centre)),
    );
    const sums = gaps.map((own) => sumOf(own));
    return {
      parts,
      scatters: sums.map((sum, c) => sum / gaps[c]!.length || Infinity),
      total: sumOf(sums),
    };
  });
  return tries[leastAt(tries.map(({ total }) => total))]!;
}

export const leastAt = (values: readonly number[]): number =>
  values.reduce((best, value, at) => (value < values[best]! ? at : best), 0);

const squaredGap = (a: Float64Array, b: Float64Array): number =>
  a.reduce((sum, value, j) => sum + (value - b[j]!) ** 2, 0);

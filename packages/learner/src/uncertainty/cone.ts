// What the rows leave open about some weights: the cone of those that explain them, and the sets that none tells apart.
import type { ByName } from "@quantile-io/core";
import { inner, type SparseVector } from "@quantile-io/core/internal";
import type { Pool } from "../pools/pool.js";
import { tuning } from "../tuning.js";
import type { WeightSpace } from "../weights/space.js";

/** A row rules out an alternative that is this unlikely beside its optimum. */
const RULED_OUT = 1e-3;
/** A saved cone keeps its nearest inequalities, up to these many and these many coefficients. Fewer only widen it. */
const MOST_SAVED = { inequalities: 400, coefficients: 20_000 };

/**
 * What the explained rows say: no alternative that they rule out is cheaper than their optimum. Only the inequalities that
 * pass `isFirm` are kept.
 */
export function coneOf(
  pools: readonly Pool[],
  weights: Float64Array,
  { scales }: WeightSpace,
  names: readonly string[],
  isFirm: (normal: SparseVector) => boolean = () => true,
): ByName[] {
  const byDirection = new Map<number, { difference: () => SparseVector; room: number }>();
  const scratch = new Float64Array(scales.length);
  for (const pool of pools) {
    const [optimum, match] = [pool.cheapest(weights), pool.matcher()];
    if (match(optimum) < tuning.outlierLikelihood) continue;
    const { gradients } = pool;
    const [own, least, unlikely] = [gradients.at(optimum), gradients.dot(optimum, weights), RULED_OUT * match(optimum)];
    for (let a = 0; a < pool.size; a++) {
      if (match(a) > unlikely) continue;
      const length = gradients.distance(a, optimum, scales, scratch);
      const room = (gradients.dot(a, weights) - least) / length;
      // Equal directions have equal room, and different ones almost never do.
      if (room > 0 && length > 0)
        byDirection.set(Math.fround(room), {
          difference: () => differenceOf(gradients.at(a), own, scales, length),
          room,
        });
    }
  }
  const cone: ByName[] = [];
  let coefficients = 0;
  for (const { difference } of [...byDirection.values()].sort((a, b) => a.room - b.room)) {
    const normal = difference();
    if (!isFirm(normal)) continue;
    const { columns, values } = normal;
    coefficients += columns.length;
    if (cone.length === MOST_SAVED.inequalities || coefficients > MOST_SAVED.coefficients) break;
    const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    cone.push(
      Object.fromEntries(Array.from(columns, (j, t) => [names[j]!, Number((values[t]! / largest).toPrecision(10))])),
    );
  }
  return cone;
}

/** Without the entries that are rounding error beside its length over the scaled weights. */
function differenceOf(a: SparseVector, b: SparseVector, scales: Float64Array, length: number): SparseVector {
  const sums = new Map<number, number>();
  for (const [sign, { columns, values }] of [
    [1, a],
    [-1, b],
  ] as const)
    for (let t = 0; t < columns.length; t++) sums.set(columns[t]!, (sums.get(columns[t]!) ?? 0) + sign * values[t]!);
  const columns = [...sums.keys()]
    .filter((j) => Math.abs(sums.get(j)!) / scales[j]! > 1e-9 * length)
    .sort((i, j) => i - j);
  return { columns: new Int32Array(columns), values: new Float64Array(columns.map((j) => sums.get(j)!)) };
}

/** The sets of weights that some direction joins, along which no alternative's cost changes. */
export function confoundedOf({ unseen }: WeightSpace, names: readonly string[]): string[][] {
  const parts = names.map((_, j) => Float64Array.from(unseen, (direction) => direction[j]!));
  const waiting = new Set([...names.keys()].filter((j) => inner(parts[j]!, parts[j]!) > 1e-8));
  const sets: string[][] = [];
  for (const first of waiting) {
    const set = [first];
    waiting.delete(first);
    for (const j of set)
      for (const other of waiting)
        if (Math.abs(inner(parts[j]!, parts[other]!)) > 1e-8 && waiting.delete(other)) set.push(other);
    sets.push(set.sort((i, j) => i - j).map((j) => names[j]!));
  }
  return sets;
}

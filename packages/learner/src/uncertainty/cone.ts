// What the rows leave open about some weights: the cone of those that explain them, and the sets that none tells apart.
import type { ByName } from "@quantile-io/core";
import { addScaled, dot, inner, type SparseVector } from "@quantile-io/core/internal";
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
  const scratch = new Float64Array(scales.length);
  const byDirection = new Map<number, { normal: SparseVector; room: number }>();
  for (const pool of pools) {
    const [optimum, match] = [pool.cheapest(weights), pool.matcher()];
    if (match(optimum) < tuning.outlierLikelihood) continue;
    for (const alternative of pool.alternatives) {
      if (match(alternative) > RULED_OUT * match(optimum)) continue;
      const normal = unitDifference(alternative.gradient, optimum.gradient, scales, scratch);
      const room = dot(normal, weights);
      // Equal directions have equal room, and different ones almost never do.
      if (room > 0) byDirection.set(Math.fround(room), { normal, room });
    }
  }
  const cone: ByName[] = [];
  let coefficients = 0;
  for (const { normal } of [...byDirection.values()].sort((a, b) => a.room - b.room)) {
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

/** At length 1 over the scaled weights. `scratch` is zero before and after. */
function unitDifference(a: SparseVector, b: SparseVector, scales: Float64Array, scratch: Float64Array): SparseVector {
  addScaled(scratch, a, 1);
  addScaled(scratch, b, -1);
  const touched = [...new Set([...a.columns, ...b.columns])].sort((i, j) => i - j);
  const length = Math.sqrt(touched.reduce((sum, j) => sum + (scratch[j]! / scales[j]!) ** 2, 0));
  const columns = Int32Array.from(touched.filter((j) => Math.abs(scratch[j]!) / scales[j]! > 1e-9 * length));
  const values = Float64Array.from(columns, (j) => scratch[j]! / length);
  for (const j of touched) scratch[j] = 0;
  return { columns, values };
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

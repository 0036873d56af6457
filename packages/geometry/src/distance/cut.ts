import type { Norm } from "@quantile-io/core";
import { addScaled, dot, type SparseVector } from "@quantile-io/core/internal";
import { dualNorm } from "../linear/norms.js";
import { tolerances } from "../linear/tolerances.js";
import type { Region } from "../polyhedron/region.js";

/** Weights on some of a region's rows, from any source. `cutFrom` trusts nothing about them. */
export interface Multipliers {
  readonly rows: readonly number[];
  readonly weights: readonly number[];
}

/** What a projection or an LP found out about a face near one centre. Nothing in it is verified yet. */
export interface Claim {
  readonly point?: Float64Array;
  readonly weights?: Multipliers;
}

/**
 * A half-space `normal · x >= level` that holds every point of the region at which the `blamed` inequalities are
 * tight. So it separates observations from every face that has those among its rows.
 */
export class Cut {
  constructor(
    readonly normal: SparseVector,
    /** Infinity where no such point exists. */
    readonly level: number,
    readonly blamed: readonly number[],
    /** How fast the separation falls as each blamed row is loosened. */
    readonly multipliers: readonly number[],
  ) {}

  /** No point of the cut is nearer to the centre than this. NaN where the cut rests on an unobserved coordinate. */
  separation(centre: Float64Array, offset = 0): number {
    return this.level - dot(this.normal, centre, offset);
  }
}

/**
 * Adds up the weighted rows. The sum is valid by construction: a negative weight is used only on a row that `isTight`,
 * and blames it.
 */
export function cutFrom(
  region: Region,
  isTight: Uint8Array,
  { rows, weights }: Multipliers,
  norm: Norm,
): Cut | undefined {
  const noise = tolerances.noise * dualNorm(weights, "1");
  const sum = new Float64Array(region.width);
  const blamed: number[] = [];
  const multipliers: number[] = [];
  let level = 0;
  let mass = 0;
  for (let t = 0; t < rows.length; t++) {
    const row = rows[t]!;
    const weight = weights[t]!;
    if (Math.abs(weight) <= noise / 100 || (weight < 0 && !isTight[row])) continue;
    if (weight < 0 && row < region.inequalities) {
      blamed.push(row);
      multipliers.push(-weight);
    }
    addScaled(sum, region.normals[row]!, weight);
    level += weight * region.limits[row]!;
    mass += Math.abs(weight);
  }
  if (!Number.isFinite(level)) return undefined;

  const largest = dualNorm(sum, "1");
  // Normals that cancel as closely as `Hull` asks of dependent rows leave only a contradiction among the limits.
  if (largest <= tolerances.rank * mass) {
    const none = { columns: new Int32Array(0), values: new Float64Array(0) };
    return level > (tolerances.distance / 100) * mass ? new Cut(none, Infinity, blamed, multipliers) : undefined;
  }
  let count = 0;
  for (let j = 0; j < sum.length; j++) if (Math.abs(sum[j]!) > noise) count++;
  const columns = new Int32Array(count);
  const values = new Float64Array(count);
  for (let j = 0, t = 0; j < sum.length; j++) {
    if (!(Math.abs(sum[j]!) > noise)) continue;
    columns[t] = j;
    values[t++] = sum[j]!;
  }
  const length = dualNorm(values, norm);
  for (let t = 0; t < count; t++) values[t]! /= length;
  const rates = multipliers.map((multiplier) => multiplier / length);
  return new Cut({ columns, values }, level / length, blamed, rates);
}

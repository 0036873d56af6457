import type { SparseVector } from "@quantile-io/core/internal";
import type { Place, Region } from "../path/region.js";

/** What one decision depends on. */
export interface Situation {
  /** Holds NaN where a limit is unknown. */
  readonly region: Region;
  /** For each attribute, the variables' amounts. */
  readonly amounts: readonly SparseVector[];
  readonly features: Float64Array;
}

export interface Row extends Situation {
  /** NaN where a variable was not observed. */
  readonly values: Float64Array;
}

/** `lower ≤ coefficients · weights ≤ upper`. */
export interface WeightLimit {
  readonly coefficients: SparseVector;
  readonly lower: number;
  readonly upper: number;
}

/** All that the smooth learner knows of a problem. */
export interface Table {
  readonly rows: readonly Row[];
  /** Whether each variable has a cost of its own. */
  readonly hasConstants: boolean;
  /** For each unknown limit, the places that share its value. */
  readonly unknowns: readonly (readonly Place[])[];
  readonly weightLimits: readonly WeightLimit[];
}

/** A cost to minimise, Σ c x + ½ curvature x² with c made of the weights, and the unknown limits. In the table's units. */
export interface Estimate {
  /** The attributes' weights, then the variables' constants, then for each feature the variables' slopes. */
  readonly weights: Float64Array;
  readonly curvatures: Float64Array;
  /** NaN for one that is taken not to bind. */
  readonly limits: Float64Array;
}

/** Any positive multiple of a cost makes the same decisions. */
export function multiplied({ weights, curvatures, limits }: Estimate, factor: number): Estimate {
  const times = (values: Float64Array): Float64Array => values.map((value) => value * factor);
  return { weights: times(weights), curvatures: times(curvatures), limits };
}

/** The region with values for its unknown limits. One of NaN is lifted. */
export function withLimits(region: Region, unknowns: Table["unknowns"], limits: ArrayLike<number>): Region {
  if (unknowns.length === 0) return region;
  const filled = { matrix: region.matrix, lower: region.lower.slice(), upper: region.upper.slice() };
  unknowns.forEach((places, u) => {
    for (const { entry, side } of places) {
      if (!Number.isNaN(region[side][entry])) continue;
      filled[side][entry] = Number.isNaN(limits[u]) ? (side === "lower" ? -Infinity : Infinity) : limits[u]!;
    }
  });
  return filled;
}

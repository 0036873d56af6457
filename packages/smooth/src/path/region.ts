import type { ByName, Limits, Model } from "@quantile-io/core";
import { limitTarget, type SparseVector } from "@quantile-io/core/internal";

/**
 * One row's limits. `lower` and `upper` hold those of the variables and then those of the constraints, and a position
 * in them is an entry. An absent limit is an infinity. Regions share the arrays in which they agree.
 */
export interface Region {
  readonly matrix: readonly SparseVector[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export const isSameRegion = (one: Region, other: Region): boolean =>
  one.matrix === other.matrix && one.lower === other.lower && one.upper === other.upper;

/** One side of an entry. */
export interface Place {
  readonly entry: number;
  readonly side: "lower" | "upper";
}

/** Gives a model's region under checked limits. At the `unknown` places it holds NaN, unless the limits state a value. */
export function regionsOf(model: Model, unknown: readonly Place[] = []): (limits: Limits | undefined) => Region {
  const { variables, constraints } = model;
  const columnOf = new Map(variables.map(({ name }, j) => [name, j]));
  const rowOf = (coefficients: ByName): SparseVector => {
    const terms = Object.entries(coefficients).filter(([, value]) => value !== 0);
    return {
      columns: Int32Array.from(terms, ([name]) => columnOf.get(name)!),
      values: Float64Array.from(terms, ([, value]) => value),
    };
  };
  const entries = [...variables, ...constraints];
  const stated = {
    matrix: constraints.map(({ coefficients }) => rowOf(coefficients)),
    lower: Float64Array.from(entries, ({ lower }) => lower ?? -Infinity),
    upper: Float64Array.from(entries, ({ upper }) => upper ?? Infinity),
  };
  for (const { entry, side } of unknown) stated[side][entry] = Number.NaN;

  return (limits = {}) => {
    const region = { ...stated };
    for (const [key, change] of Object.entries(limits)) {
      const { kind, index } = limitTarget(model, key, change);
      const entry = kind === "bound" ? index : variables.length + index;
      for (const side of ["lower", "upper"] as const) {
        const given = change.rhs !== undefined && entries[entry]![side] !== null ? change.rhs : change[side];
        const value = given ?? (side === "lower" ? -Infinity : Infinity);
        if (given === undefined || value === region[side][entry]) continue;
        if (region[side] === stated[side]) region[side] = stated[side].slice();
        region[side][entry] = value;
      }
      if (!change.coefficients) continue;
      if (region.matrix === stated.matrix) region.matrix = [...stated.matrix];
      region.matrix[index] = rowOf({ ...constraints[index]!.coefficients, ...change.coefficients });
    }
    return region;
  };
}

import type { Constraint } from "@quantile-io/core";
import type { SparseVector } from "@quantile-io/core/internal";
import { CostSpace } from "@quantile-io/geometry/internal";
import type { WeightLimits } from "@quantile-io/learner/internal";
import type { Solver } from "@quantile-io/solver";
import type { Dataset } from "./dataset.js";

/** The cost limits, as limits on the weights. Its vectors are the weights times `frame.scale`. */
export function allowedWeights({ map, units }: Dataset, costLimits: readonly Constraint[], solver: Solver): CostSpace {
  const { names } = map;
  const scale = map.isPlain ? units : new Float64Array(names.length).fill(1);
  return new CostSpace(
    { frame: { names, origin: scale.map(() => 0), scale, unit: 1 }, sense: "minimize", costLimits },
    solver,
  );
}

/** `undefined` where no weights within the limits are also level along some directions, and gain along none of the rays. */
export async function weightLimits(
  allowed: CostSpace,
  level: readonly SparseVector[],
  rays: readonly SparseVector[] = [],
): Promise<WeightLimits | undefined> {
  const { scale } = allowed.frame;
  const rescaled =
    (power: number) =>
    ({ columns, values }: SparseVector): SparseVector => ({
      columns,
      values: values.map((value, t) => value * (scale[columns[t]!] ?? 1) ** power),
    });
  const interior = await allowed.interior(level.map(rescaled(-1)), rays.map(rescaled(-1)));
  if (!interior) return undefined;
  const { vector, limits } = interior;
  const scales = vector.map((_, j) => scale[j] ?? 1);
  return {
    scales,
    inequalities: limits.inequalities.map(rescaled(1)),
    equalities: limits.equalities.map(rescaled(1)),
    inside: vector.map((value, j) => value / scales[j]!),
    isLimited: allowed.isLimited,
  };
}

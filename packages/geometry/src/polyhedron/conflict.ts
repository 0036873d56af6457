import type { Model, Side } from "@quantile-io/core";
import { Clock, checkArgument } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { openSession } from "@quantile-io/solver/internal";
import { dualNorm } from "../linear/norms.js";
import { tolerances } from "../linear/tolerances.js";
import { faceProgram, type Region, rowLimits } from "./region.js";

/** After this long, a conflict is reported as it stands, though it may still hold a limit that plays no part. */
const SHRINK_SECONDS = 5;

/**
 * Limits that cannot all hold, though any one fewer can. Empty where the region has a point.
 * The clock only cuts the shrinking short, since an empty answer would claim that there is no conflict.
 */
export async function findConflict(
  region: Region,
  sides: readonly Side[],
  solver: Solver,
  clock = new Clock(),
): Promise<Side[]> {
  const session = openSession(solver, faceProgram(region, [], new Float64Array(region.width)));
  const { lower, upper } = rowLimits(region, []);
  const rayAmong = async (rows: readonly number[]): Promise<Float64Array | undefined> => {
    const kept = new Set(rows);
    session.setRowLimits(
      lower.map((limit, row) => (kept.has(row) ? limit : -Infinity)),
      upper.map((limit, row) => (kept.has(row) ? limit : Infinity)),
    );
    const answer = await session.solve();
    return answer.status === "infeasible" ? answer.ray : undefined;
  };
  const supportOf = (ray: Float64Array): number[] => {
    const noise = tolerances.noise * dualNorm(ray, "1");
    return [...ray.keys()].filter((row) => Math.abs(ray[row]!) > noise);
  };
  try {
    let ray = await rayAmong([...region.normals.keys()]);
    if (!ray) return [];
    const shrinking = new Clock(Math.min(SHRINK_SECONDS, clock.remaining), clock.signal);
    for (const row of supportOf(ray)) {
      if (ray[row] !== 0 && !shrinking.stopped)
        ray = (await rayAmong(supportOf(ray).filter((other) => other !== row))) ?? ray;
    }
    const weights = ray;
    return supportOf(weights).map((row) => (weights[row]! < 0 ? { ...sides[row]!, side: "upper" } : sides[row]!));
  } finally {
    session.dispose();
  }
}

/** Such as `"oven" is at most 12 and "loaves" is at least 7`. */
export function describeConflict(model: Model, conflict: readonly Side[]): string {
  checkArgument("describeConflict", "model", model, "a model");
  checkArgument("describeConflict", "conflict", conflict, "a list");
  const shown = conflict.slice(0, 20).map(({ kind, name, side }) => {
    const { lower, upper } = (kind === "row" ? model.constraints : model.variables).find((item) => item.name === name)!;
    if (lower === upper) return `"${name}" equals ${lower}`;
    return side === "lower" ? `"${name}" is at least ${lower}` : `"${name}" is at most ${upper}`;
  });
  if (conflict.length > shown.length) shown.push(`${conflict.length - shown.length} more`);
  return new Intl.ListFormat("en").format(shown);
}

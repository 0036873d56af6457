import { applyLimits, type Constraint, entry, type Observation } from "@quantile-io/core";
import { figure, listed, median } from "@quantile-io/core/internal";
import type { ErrorScale } from "./error-scale.js";

/** A limit is broken where a row passes it by this share of its size, which noise and rounding seldom do. */
const BROKEN = 0.1;
const MOST_ROWS = 60;

/** The variable that the cost gets most plainly wrong, as `"gas" is typically 31 where the cost gives 237`. */
export function plainestMiss({ fit, rows, predicted, weights }: ErrorScale): string | undefined {
  let widest: { j: number; gap: number } | undefined;
  const typical = (vectors: readonly Float64Array[], j: number): number => median(vectors.map((vector) => vector[j]!));
  weights.forEach((weight, j) => {
    const gap = weight && weight * Math.abs(typical(rows, j) - typical(predicted, j));
    if (gap > (widest?.gap ?? 0.05)) widest = { j, gap };
  });
  if (!widest) return undefined;
  const [seen, given] = [rows, predicted].map((vectors) => figure(typical(vectors, widest!.j)));
  return `"${fit.model.variables[widest.j]!.name}" is typically ${seen} where the fit gives ${given}`;
}

/** The constraints that most rows break, the worst first, as `"fibre" (typically 15 against at least 39)`. */
export function brokenLimits({ fit, fitted }: ErrorScale): string | undefined {
  const rows = fitted.slice(0, MOST_ROWS).map(({ position }) => fit.observations[position]!);
  const models = rows.map(({ limits }) => applyLimits(fit.model, limits));
  // A sign test, since noise puts half of the rows beyond a tight limit. The more limits, the more one may pass by chance.
  const deviations = 1 + Math.sqrt(2 * Math.log(1 + fit.model.constraints.length));
  const broken = fit.model.constraints.flatMap(({ name }, at) => {
    const levels = rows.map((row, k) => levelOf(models[k]!.constraints[at]!, row));
    return (["lower", "upper"] as const).flatMap((side) => {
      const limits = models.map(({ constraints }) => constraints[at]![side] ?? Number.NaN);
      const sign = side === "upper" ? 1 : -1;
      const excesses = levels
        .map(({ level, size }, k) => (sign * (level - limits[k]!)) / (Math.max(size, Math.abs(limits[k]!)) || 1))
        .filter((excess) => !Number.isNaN(excess));
      const [excess, count] = [median(excesses), excesses.length];
      const beyond = excesses.filter((excess) => excess > 0).length;
      if (!(excess > BROKEN) || beyond < Math.min(count, (count + deviations * Math.sqrt(count)) / 2)) return [];
      const level = figure(median(levels.map(({ level }) => level)));
      return {
        name,
        excess,
        detail: `typically ${level} against at ${side === "upper" ? "most" : "least"} ${figure(median(limits))}`,
      };
    });
  });
  broken.sort((a, b) => b.excess - a.excess);
  const names = broken.map(({ name, detail }, at) => (at === 0 ? `"${name}" (${detail})` : `"${name}"`));
  return names.length > 0 ? listed(names, 2) : undefined;
}

/** The sum of a constraint's terms in one row, and of their sizes. NaN where one of them was not observed. */
function levelOf({ coefficients }: Constraint, { values }: Observation): { level: number; size: number } {
  let [level, size] = [0, 0];
  for (const [name, weight] of Object.entries(coefficients)) {
    if (weight === 0) continue;
    const term = weight * (entry(values, name) ?? Number.NaN);
    level += term;
    size += Math.abs(term);
  }
  return { level, size };
}

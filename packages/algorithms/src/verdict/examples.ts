import { applyLimits, type Constraint, entry, type FoundFit, type Observation } from "@quantile-io/core";
import { denseOf, figure, listed, median } from "@quantile-io/core/internal";
import type { Scorecard } from "@quantile-io/learner/internal";
import { conditionsVary, predicted, type Solving } from "./forecasts.js";

/** A limit is broken where a row passes it by this share of its size, which noise and rounding seldom do. */
const BROKEN = 0.1;
const MOST_ROWS = 60;

/** A typical miss by less than this share of a variable's span is no example. */
const PLAIN = 0.05;

/**
 * The variable that the fit gets most plainly wrong, as `"gas" is 31 on line 14, where the fit gives 237`. The row is one
 * with a typical miss, and the fit's figure is the one that `predict` gives for it.
 */
export async function plainestMiss(fit: FoundFit, card: Scorecard, solving: Solving): Promise<string | undefined> {
  const { records, scale } = card;
  const marks = card.fit.list.filter(({ decision }) => decision).slice(0, MOST_ROWS);
  const recorded = marks.map(({ row }) => denseOf(records.recordOf(row), records.size));
  const decided = marks.map(({ decision }) => denseOf(decision!, records.size));
  const gapsIn = (j: number): number[] => recorded.map((values, k) => values[j]! - decided[k]![j]!);
  const sizes = scale.weights.map((weight, j) => (weight && weight * Math.abs(median(gapsIn(j)))) || 0);
  const j = sizes.indexOf(sizes.reduce((most, size) => Math.max(most, size), 0));
  if (sizes[j]! <= PLAIN) return undefined;

  const [gaps, typical] = [gapsIn(j), median(gapsIn(j))];
  const offBy = (k: number): number => (Number.isNaN(gaps[k]) ? Infinity : Math.abs(gaps[k]! - typical));
  const k = [...gaps.keys()].reduce((best, at) => (offBy(at) < offBy(best) ? at : best));
  const row = fit.observations[marks[k]!.row]!;
  const { name } = fit.model.variables[j]!;
  const given = entry((await predicted(fit, [row], solving))[0] ?? undefined, name);
  if (given === undefined || Math.abs(recorded[k]![j]! - given) * scale.weights[j]! <= PLAIN) return undefined;
  const place = row.line === undefined ? `in row ${marks[k]!.row + 1}` : `on line ${row.line}`;
  const seen = conditionsVary(fit)
    ? `${figure(recorded[k]![j]!)} ${place},`
    : `typically ${figure(median(recorded.map((values) => values[j]!)))}`;
  return `"${name}" is ${seen} where the fit gives ${figure(given)}`;
}

/** The constraints that most rows break, the worst first, as `"fibre" (typically 15 against at least 39)`. */
export function brokenLimits(fit: FoundFit, card: Scorecard): string | undefined {
  const rows = card.fit.list.slice(0, MOST_ROWS).map(({ row }) => fit.observations[row]!);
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

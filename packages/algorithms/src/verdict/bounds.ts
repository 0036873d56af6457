import type { Model, Observation, Range } from "@quantile-io/core";
import {
  evenSample,
  figure,
  limitTarget,
  listed,
  median,
  percent,
  reachOf,
  vectorOf,
} from "@quantile-io/core/internal";
import { scatterOf } from "../rows/noise.js";

const MOST_ROWS = 200;
const MOST_CELLS = 2e6;
const MOST_WARNINGS = 3;

/** A warning for each column that lies mostly outside its own bounds, as one with the wrong sign or unit does. */
export function columnsOutOfBounds(model: Model, observations: readonly Observation[]): string[] {
  const wanted = Math.max(20, Math.min(MOST_ROWS, MOST_CELLS / model.variables.length));
  const rows = evenSample(observations, wanted);
  const changes = rows.map(({ limits = {} }) => {
    const changed = new Map<number, Partial<Range>>();
    for (const [key, change] of Object.entries(limits)) {
      const { kind, index } = limitTarget(model, key, change);
      if (kind === "bound") changed.set(index, change);
    }
    return changed;
  });
  const reach = reachOf(model, rows);
  const vectors = rows.map(({ values }) => vectorOf(model, values));
  const varying = new Set(changes.flatMap((changed) => [...changed.keys()]));
  // Among many columns, some lie far to one side by chance.
  const deviations = Math.max(4, Math.sqrt(2 * Math.log(100 * model.variables.length)));

  const found = model.variables.flatMap((variable, j) => {
    const values = vectors.map((vector) => vector[j]!);
    const isOutside = (value: number): boolean =>
      Math.max((variable.lower ?? -Infinity) - value, value - (variable.upper ?? Infinity)) > 0.01 * reach[j]!;
    if (!varying.has(j) && !values.some(isOutside)) return [];
    const count = values.filter((value) => !Number.isNaN(value)).length;
    return (["lower", "upper"] as const).flatMap((side) => {
      const bounds = changes.map((changed) => {
        const bound = changed.get(j)?.[side];
        return (bound === undefined ? variable[side] : bound) ?? Number.NaN;
      });
      const excesses = values.map((value, k) => (side === "upper" ? 1 : -1) * (value - bounds[k]!));
      const outside = excesses.filter((excess) => excess > 0.01 * reach[j]!).length;
      if (2 * outside <= count) return [];
      // Noise puts half of the values at a bound beyond it. It neither puts nearly all there, nor most of them far out.
      const nearlyAll = outside > Math.max(0.75 * count, (count + deviations * Math.sqrt(count)) / 2);
      const farOut = median(excesses) > Math.max(0.1 * reach[j]!, 3 * scatterOf(excesses));
      if (!nearlyAll && !farOut) return [];
      const where = `${side === "upper" ? "above" : "below"} its ${side} bound of ${figure(median(bounds))}`;
      return {
        name: `"${variable.name}"`,
        fault: `${where} in ${percent(outside / count)} of the rows, typically at ${figure(median(values))}`,
      };
    });
  });
  const warnings = found
    .slice(0, MOST_WARNINGS)
    .map(({ name, fault }) => `The column ${name} lies ${fault}. Check its sign and unit, and the bound.`);
  const rest = found.slice(MOST_WARNINGS).map(({ name }) => name);
  return rest.length > 0 ? [...warnings, `The same holds for ${listed(rest, 5)}.`] : warnings;
}

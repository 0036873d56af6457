import type { Conditions, Model } from "@quantile-io/core";
import { evenSample } from "@quantile-io/core/internal";
import { conditionColumns, conditionsOf } from "./conditions.js";

/** How unlike the conditions of two rows are, with each condition counted in its own spread. */
export interface Similarity {
  /** How many conditions vary. */
  readonly width: number;
  gap(row: number, other: number): number;
}

const MOST_ROWS = 400;
/** A lifted limit counts as so many spreads out. */
const LIFTED = 3;

/** The spreads are those of the rows `among`. `undefined` where no condition varies in them. */
export function similarityOf(
  model: Model,
  rows: readonly Conditions[],
  among: readonly Conditions[] = rows,
): Similarity | undefined {
  const axes = [...conditionColumns(model, evenSample(among, MOST_ROWS))].flatMap(([key, column]) => {
    if (column.every((value) => value === column[0])) return [];
    const finite = column.filter(Number.isFinite);
    const centre = finite.reduce((sum, value) => sum + value / finite.length, 0);
    const spread = Math.sqrt(finite.reduce((sum, value) => sum + (value - centre) ** 2 / finite.length, 0)) || 1;
    return { key, centre, spread };
  });
  if (axes.length === 0) return undefined;

  const usual = new Map<string, number>();
  for (const row of evenSample(among, MOST_ROWS))
    for (const [key, condition] of conditionsOf(model, row)) usual.set(key, condition.usual);
  const points: Float64Array[] = [];
  const pointOf = (row: number): Float64Array => {
    const conditions = conditionsOf(model, rows[row]!);
    return Float64Array.from(axes, ({ key, centre, spread }) => {
      const value = conditions.get(key)?.value ?? usual.get(key)!;
      return Number.isFinite(value) ? (value - centre) / spread : LIFTED * Math.sign(value);
    });
  };
  return {
    width: axes.length,
    gap(row, other) {
      points[row] ??= pointOf(row);
      points[other] ??= pointOf(other);
      const [from, to] = [points[row], points[other]];
      let sum = 0;
      for (let at = 0; at < from.length; at++) sum += (from[at]! - to[at]!) ** 2;
      return sum;
    },
  };
}

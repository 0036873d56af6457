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
  const sample = evenSample(among, MOST_ROWS);
  const axes = [...conditionColumns(model, sample)].flatMap(([key, { values, usual }]) => {
    if (values.every((value) => value === values[0])) return [];
    const finite = values.filter(Number.isFinite);
    const centre = finite.reduce((sum, value) => sum + value / finite.length, 0);
    const spread = Math.sqrt(finite.reduce((sum, value) => sum + (value - centre) ** 2 / finite.length, 0)) || 1;
    return { key, values, usual, centre, spread };
  });
  if (axes.length === 0) return undefined;

  const sampled = new Map(sample.map((row, k) => [row, k]));
  const points: Float64Array[] = [];
  const pointOf = (row: number): Float64Array => {
    const k = sampled.get(rows[row]!);
    const conditions = k === undefined ? conditionsOf(model, rows[row]!) : undefined;
    const point = new Float64Array(axes.length);
    axes.forEach(({ key, values, usual, centre, spread }, at) => {
      const value = conditions ? (conditions.get(key)?.value ?? usual) : values[k!]!;
      point[at] = Number.isFinite(value) ? (value - centre) / spread : LIFTED * Math.sign(value);
    });
    return point;
  };
  return {
    width: axes.length,
    gap(row, other) {
      points[row] ??= pointOf(row);
      points[other] ??= pointOf(other);
      const from = points[row];
      const to = points[other];
      let sum = 0;
      for (let at = 0; at < from.length; at++) {
        const step = from[at]! - to[at]!;
        sum += step * step;
      }
      return sum;
    },
  };
}

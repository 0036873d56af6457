import type { Conditions, Model } from "@quantile-io/core";
import { evenSample } from "@quantile-io/core/internal";
import { ConditionReader, conditionColumns } from "./conditions.js";

/** How unlike the conditions of two rows are, with each condition counted in its own spread. */
export interface Similarity {
  /** How many conditions vary. */
  readonly width: number;
  /** It may stop adding once it has `enough`. */
  gap(row: number, other: number, enough?: number): number;
}

const MOST_ROWS = 400;
/** A lifted limit counts as so many spreads out. */
const LIFTED = 3;
const STRIDE = 12;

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
    return { key, usual, centre, spread };
  });
  if (axes.length === 0) return undefined;

  const width = axes.length;
  const positions = new Map(axes.map(({ key }, at) => [key, at]));
  const coordinateOf = (at: number, value: number): number =>
    Number.isFinite(value) ? (value - axes[at]!.centre) / axes[at]!.spread : LIFTED * Math.sign(value);
  const usualPoint = Float64Array.from(axes, ({ usual }, at) => coordinateOf(at, usual));
  const reader = new ConditionReader(model);
  // The points of the rows that have been asked about, one after another, and by row where its point begins.
  let points = new Float64Array(16 * width);
  let length = 0;
  const starts = new Int32Array(rows.length).fill(-1);
  const add = (row: number): number => {
    if (length === points.length) {
      const longer = new Float64Array(2 * length);
      longer.set(points);
      points = longer;
    }
    const start = length;
    starts[row] = start;
    length += width;
    points.set(usualPoint, start);
    reader.read(rows[row]!, ({ key }, value) => {
      const at = positions.get(key);
      if (at !== undefined) points[start + at] = coordinateOf(at, value);
    });
    return start;
  };
  return {
    width,
    gap(row, other, enough = Infinity) {
      const from = starts[row]! < 0 ? add(row) : starts[row]!;
      const to = starts[other]! < 0 ? add(other) : starts[other]!;
      return squaredDistance(points, from, to, width, enough);
    },
  };
}

/** Between two stretches of one array. It asks whether it has `enough` only now and then, since asking takes longer than adding. */
function squaredDistance(points: Float64Array, from: number, to: number, width: number, enough: number): number {
  let sum = 0;
  for (let at = 0; at < width && sum <= enough; ) {
    for (const end = Math.min(width, at + STRIDE); at < end; at++) {
      const step = points[from + at]! - points[to + at]!;
      sum += step * step;
    }
  }
  return sum;
}

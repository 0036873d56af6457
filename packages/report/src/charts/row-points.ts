import type { Markish } from "@observablehq/plot";
import type { RowKind } from "@quantile-io/view/internal";
import type { Key } from "../svg/legend.js";
import type { Plot } from "../svg/painter.js";
import { colours } from "../svg/palette.js";

export interface RowPoint {
  readonly x: number;
  readonly y: number;
  readonly kind: RowKind;
}

const LOOKS: Record<RowKind, Key> = {
  fits: { label: "Row that fits", colour: colours.blue, shape: "circle" },
  near: { label: "Within twice the tolerance", colour: colours.muted, shape: "circle", hollow: true },
  outlier: { label: "Outlier", colour: colours.orange, shape: "times" },
  unreachable: { label: "Row with no distance", colour: colours.orange, shape: "triangle", hollow: true },
};
const KINDS = Object.keys(LOOKS) as RowKind[];
/** In pixels. Points of one kind in a square of this side would hide each other, so only one is drawn. */
const CELL = 2.5;

export function rowKeys(points: readonly RowPoint[]): Key[] {
  return KINDS.filter((kind) => points.some((point) => point.kind === kind)).map((kind) => LOOKS[kind]);
}

/** `pixels` says roughly where a point lands. */
export function rowMarks(Plot: Plot, points: readonly RowPoint[], pixels: (point: RowPoint) => number[]): Markish[] {
  const crowded = points.length > 300;
  const r = points.length > 2000 ? 1.4 : crowded ? 2 : 3.5;
  return KINDS.map((kind) => {
    const { colour, shape, hollow } = LOOKS[kind];
    const cells = new Map<string, RowPoint>();
    for (const point of points) {
      if (point.kind === kind) cells.set(`${pixels(point).map((value) => Math.round(value / CELL))}`, point);
    }
    const paint =
      hollow || shape === "times"
        ? { stroke: colour, strokeWidth: crowded ? 0.9 : 1.6 }
        : { fill: colour, fillOpacity: 0.8 };
    return Plot.dot([...cells.values()], {
      x: "x",
      y: "y",
      symbol: shape,
      r: shape === "times" ? 1.3 * r : r,
      ...paint,
    });
  });
}

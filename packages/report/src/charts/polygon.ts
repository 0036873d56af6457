import type { Model, Side } from "@quantile-io/core";
import { entry, extremesOf } from "@quantile-io/core/internal";

export type Point = readonly [number, number];

/** `normal · point >= level`. */
export interface HalfPlane extends Side {
  readonly normal: Point;
  readonly level: number;
}

/** A rectangle, as its range on each axis. */
export type View = readonly [Point, Point];

/** The limits of a model with two variables. */
export function halfPlanesOf({ variables, constraints }: Model): HalfPlane[] {
  const ranges = [
    ...constraints.map((row) => ({ ...row, kind: "row" as const })),
    ...variables.map((bound) => ({ ...bound, kind: "bound" as const, coefficients: { [bound.name]: 1 } })),
  ];
  return ranges.flatMap((range) =>
    (["lower", "upper"] as const).flatMap((side): HalfPlane[] => {
      const limit = range[side];
      const sign = side === "lower" ? 1 : -1;
      const term = (j: number): number => sign * (entry(range.coefficients, variables[j]!.name) ?? 0);
      return limit === null
        ? []
        : [{ kind: range.kind, name: range.name, side, normal: [term(0), term(1)], level: sign * limit }];
    }),
  );
}

/** How far inside a half-plane a point is, as a share of the view. */
function depth({ normal, level }: Pick<HalfPlane, "normal" | "level">, point: Point, [xs, ys]: View): number {
  const length = Math.hypot(normal[0] * (xs[1] - xs[0]), normal[1] * (ys[1] - ys[0])) || 1;
  return (normal[0] * point[0] + normal[1] * point[1] - level) / length;
}

/** The corners of the region within a view, in order. An equality leaves a sliver, which draws as a line. */
export function cornersWithin(planes: readonly HalfPlane[], view: View): Point[] {
  const [[left, right], [bottom, top]] = view;
  const box: Point[] = [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
  return planes.reduce(
    (corners, plane) =>
      corners.flatMap((from, at): Point[] => {
        const to = corners[(at + 1) % corners.length]!;
        const [here, there] = [depth(plane, from, view) + 1e-9, depth(plane, to, view) + 1e-9];
        const share = here / (here - there);
        const crossing: Point = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
        return [...(here >= 0 ? [from] : []), ...(here >= 0 !== there >= 0 ? [crossing] : [])];
      }),
    box,
  );
}

/** The view that holds the points, with a share of its size added on each side. */
function viewOf(points: readonly Point[], margin: number): View {
  const along = (axis: 0 | 1): Point => {
    const [low, high] = extremesOf(points.map((point) => point[axis]));
    const size = Math.max(-low, high);
    const extra = margin * (high - low > 1e-9 * size ? high - low : size || 1);
    return [low - extra, high + extra];
  };
  return [along(0), along(1)];
}

/** The points in focus, with those of the region's corners that are not so far as to shrink them to a speck. */
export function chooseView(planes: readonly HalfPlane[], focus: readonly Point[]): View {
  const widest = viewOf(focus, 5);
  const isCorner = (corner: Point): boolean => planes.filter((plane) => depth(plane, corner, widest) < 1e-6).length > 1;
  return viewOf([...focus, ...cornersWithin(planes, widest).filter(isCorner)], 0.2);
}

/** The two corners farthest apart along a line, among those that lie on it. */
export function edgeOn(line: Pick<HalfPlane, "normal" | "level">, corners: readonly Point[], view: View): Point[] {
  const along = ([x, y]: Point): number => line.normal[1] * x - line.normal[0] * y;
  const touching = corners
    .filter((corner) => Math.abs(depth(line, corner, view)) < 1e-6)
    .sort((a, b) => along(a) - along(b));
  return touching.length > 0 ? [touching[0]!, touching.at(-1)!] : [];
}

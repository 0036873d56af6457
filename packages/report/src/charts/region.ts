import type { Markish } from "@observablehq/plot";
import type { ByName, FoundFit } from "@quantile-io/core";
import { costWord, entry, signOf } from "@quantile-io/core/internal";
import type { Rows } from "@quantile-io/view/internal";
import { HALO, MARGINS, scaleFor } from "../svg/axes.js";
import type { Key } from "../svg/legend.js";
import type { Chart, Plot } from "../svg/painter.js";
import { colours } from "../svg/palette.js";
import { fitText } from "../svg/text.js";
import { chooseView, cornersWithin, edgeOn, type HalfPlane, halfPlanesOf, type Point, type View } from "./polygon.js";
import { rowKeys, rowMarks } from "./row-points.js";

/** Pixels for each unit of the two variables. */
type Zoom = Point;

/** A model of two variables: its region, the rows, the face, and the cone that `edges` span. */
export function regionChart(fit: FoundFit, rows: Rows, edges: readonly ByName[]): Chart {
  const { model, decision } = fit;
  const [across, upward] = model.variables.map(({ name }) => name) as [string, string];
  const pointOf = (values: Readonly<Record<string, number | null>>): Point => [
    entry(values, across) ?? Number.NaN,
    entry(values, upward) ?? Number.NaN,
  ];
  const points = rows.all
    .map(({ observation, kind }) => ({
      x: pointOf(observation.values)[0],
      y: pointOf(observation.values)[1],
      kind,
    }))
    .filter(({ x, y }) => !Number.isNaN(x + y));
  const best = decision ? pointOf(decision) : undefined;
  const planes = halfPlanesOf(model);
  const ball = rows.exact || rows.ownTaus || rows.ownLimits || fit.learner ? [] : ballOf(fit, [across, upward]);
  const around = (centres: readonly Point[]): Point[] =>
    centres.flatMap(([x, y]) => ball.map(([dx, dy]): Point => [x + dx, y + dy]));
  const focus = [...points.map(({ x, y }): Point => [x, y]), ...(best ? [best, ...around([best])] : [])];
  const least = chooseView(planes, focus.length > 0 ? focus : [[0, 0]]);

  const sign = -signOf(model);
  const directionOf = (cost: ByName): Point => [sign * pointOf(cost)[0], sign * pointOf(cost)[1]];
  const direction = directionOf(fit.cost);

  const word = costWord(model);
  const keys: (Key | false | undefined)[] = [
    cornersWithin(planes, least).length > 0 && {
      label: "Allowed decisions",
      colour: colours.muted,
      area: colours.wash,
    },
    best && { label: "Best decision", colour: colours.ink, shape: "diamond2" },
    best && fit.dimension > 0 && { label: "Equally good", colour: colours.ink, line: { width: 4 } },
    best && ball.length > 0 && { label: "Tolerance", colour: colours.blue, line: { dash: "5 3", width: 1.2 } },
    ...rowKeys(points),
    best &&
      edges.length > 0 && {
        label: `Directions of the ${word}s that fit`,
        colour: colours.green,
        area: colours.paleGreen,
      },
  ];
  return {
    title: "The allowed decisions, the rows and the fit",
    legend: keys.filter((key): key is Key => Boolean(key)),
    layout(Plot, width) {
      const height = Math.round(Math.min(480, 1.05 * width));
      const view = evened(least, (width - 60) / (height - MARGINS.marginTop - MARGINS.marginBottom));
      const corners = cornersWithin(planes, view);
      const optima = best
        ? edgeOn({ normal: direction, level: direction[0] * best[0] + direction[1] * best[1] }, corners, view)
        : [];
      const face = fit.dimension > 0 && optima.length > 0 ? optima : best ? [best] : [];
      const halo = around(face);

      const y = scaleFor(Plot, { label: fitText(upward, 0.8 * width), domain: view[1] }, view[1], 6);
      const x = scaleFor(Plot, { label: fitText(across, 0.8 * width), domain: view[0] }, view[0], width / 90);
      const inner = [width - y.room - MARGINS.marginRight, height - MARGINS.marginTop - MARGINS.marginBottom] as const;
      const zoom: Zoom = [inner[0] / (view[0][1] - view[0][0]), inner[1] / (view[1][1] - view[1][0])];
      const sides = planes.map((plane) => ({ plane, ends: edgeOn(plane, corners, view) }));
      return {
        ...MARGINS,
        height,
        marginLeft: y.room,
        x: { ...x.scale, labelAnchor: "center" },
        y: y.scale,
        marks: [
          Plot.line(corners, { fill: colours.wash, curve: "linear-closed" }),
          Plot.frame({ stroke: colours.rule }),
          sides.map(({ ends }) => Plot.line(ends, { stroke: colours.muted, strokeWidth: 1.2 })),
          best && coneMarks(Plot, best, direction, edges.map(directionOf), zoom, 0.135 * Math.min(...inner)),
          halo.length > 0
            ? Plot.hull(halo, { stroke: colours.blue, strokeWidth: 1.2, strokeDasharray: "5 3", clip: true })
            : null,
          Plot.line(face.length > 1 ? face : [], { stroke: colours.ink, strokeWidth: 4 }),
          sideNames(Plot, sides, zoom),
          rowMarks(Plot, points, (point) => [point.x * zoom[0], point.y * zoom[1]]),
          Plot.dot(best ? [best] : [], { symbol: "diamond2", r: 7, fill: colours.ink, stroke: "#fff", strokeWidth: 1 }),
        ],
      };
    },
  };
}

/** Widens a view so that a unit is about as long on both axes, unless the variables are of very different sizes. */
function evened(view: View, shape: number): View {
  const [xs, ys] = view;
  const stretch = (shape * (ys[1] - ys[0])) / (xs[1] - xs[0]);
  const widen = ([low, high]: Point, factor: number): Point => {
    const extra = ((Math.max(1, factor) - 1) * (high - low)) / 2;
    return [low - extra, high + extra];
  };
  return Math.max(stretch, 1 / stretch) > 2.2 ? view : [widen(xs, stretch), widen(ys, 1 / stretch)];
}

/** Points round the origin at a distance of tau, in the fit's norm and scale. */
function ballOf({ tau, norm, spreads }: FoundFit, names: readonly [string, string]): Point[] {
  return Array.from({ length: 64 }, (_, step) => {
    const [x, y] = [Math.cos((step * Math.PI) / 32), Math.sin((step * Math.PI) / 32)];
    const length = { inf: Math.max(Math.abs(x), Math.abs(y)), 1: Math.abs(x) + Math.abs(y), 2: 1 }[norm];
    const unit = (j: 0 | 1): number => (tau * (entry(spreads, names[j]) ?? 1)) / length;
    return [x * unit(0), y * unit(1)];
  });
}

/** A cost is drawn square to its level lines as they appear, so it keeps its meaning when the axes' scales differ. */
function coneMarks(
  Plot: Plot,
  apex: Point,
  direction: Point,
  edges: readonly Point[],
  zoom: Zoom,
  radius: number,
): Markish {
  const angleOf = ([x, y]: Point): number => Math.atan2(y / zoom[1], x / zoom[0]);
  const middle = angleOf(direction);
  const turns = edges.map((edge) => Math.atan2(Math.sin(angleOf(edge) - middle), Math.cos(angleOf(edge) - middle)));
  const [from, to] = [Math.min(0, ...turns), Math.max(0, ...turns)];
  const reach = (turn: number): Point => [
    apex[0] + (radius * Math.cos(middle + turn)) / zoom[0],
    apex[1] + (radius * Math.sin(middle + turn)) / zoom[1],
  ];
  const arc = Array.from({ length: 25 }, (_, step) => reach(from + ((to - from) * step) / 24));
  const [x2, y2] = reach(0);
  return [
    Plot.line([apex, ...arc], {
      fill: colours.paleGreen,
      stroke: colours.green,
      strokeWidth: 1,
      curve: "linear-closed",
    }),
    Plot.arrow([0], { x1: apex[0], y1: apex[1], x2, y2, stroke: colours.green, strokeWidth: 2, headLength: 8 }),
  ];
}

/** Each constraint's name just outside its edge, where there is room. Of constraints that share an edge, the first. */
function sideNames(Plot: Plot, sides: readonly { plane: HalfPlane; ends: readonly Point[] }[], zoom: Zoom): Markish[] {
  const taken = new Set<string>();
  return sides.map(({ plane: { kind, name, normal }, ends: [from, to] }) => {
    if (kind === "bound" || !from || !to) return null;
    const [dx, dy] = [(to[0] - from[0]) * zoom[0], (to[1] - from[1]) * zoom[1]];
    const middle: Point = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
    const spot = `${Math.round(middle[0] * zoom[0])} ${Math.round(middle[1] * zoom[1])}`;
    if (Math.hypot(dx, dy) < 45 || taken.has(spot)) return null;
    taken.add(spot);
    const inward = Math.atan2(normal[1] / zoom[1], normal[0] / zoom[0]);
    return Plot.text([middle], {
      text: () => fitText(name, Math.hypot(dx, dy) - 10),
      rotate: Math.abs(dx) < 1 ? -90 : (-180 * Math.atan(dy / dx)) / Math.PI,
      dx: -11 * Math.cos(inward),
      dy: 11 * Math.sin(inward),
      fill: colours.muted,
      ...HALO,
    });
  });
}

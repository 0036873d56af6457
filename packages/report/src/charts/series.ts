import { warnOfUnknownOptions } from "@quantile-io/core/internal";
import {
  type Axis,
  type ChartFrame,
  canShow,
  checkChart,
  MARGINS,
  referenceMarks,
  referenceValues,
  scaleFor,
} from "../svg/axes.js";
import { type Chart, loadPainter } from "../svg/painter.js";
import { seriesLook } from "../svg/palette.js";

export interface Series {
  readonly name: string;
  /** As [x, y], in the order in which a line joins them. Those that are not finite are left out. */
  readonly points: readonly (readonly [number, number])[];
  /** Default "line". A "step" holds each y until the next x. */
  readonly style?: "line" | "step" | "points" | "line-points";
  /** Default: lines without points differ in their dashes, and the others in their points. */
  readonly dashed?: boolean;
}

export interface SeriesChart extends ChartFrame {
  readonly x: Axis;
  readonly series: readonly Series[];
}

/** Lines, steps or points, as a standalone SVG. */
export async function seriesChart(chart: SeriesChart): Promise<string> {
  warnOfUnknownOptions("seriesChart", chart, ["title", "x", "y", "series", "references", "width", "height"]);
  checkChart(chart, "series");
  return (await loadPainter()).standalone(seriesOf(chart), chart.width ?? 720);
}

export function seriesOf({ title, x, y, series, references = [], height = 340 }: SeriesChart): Chart {
  const drawn = series.map(({ name, points, style = "line", dashed }, index) => {
    const { colour, shape, dash } = seriesLook(index);
    const dotted = style.endsWith("points");
    const ownDash = dashed === undefined ? (dotted ? undefined : dash) : dashed ? (dash ?? "7 3") : undefined;
    return {
      label: name,
      colour,
      shape: dotted ? shape : undefined,
      line: style === "points" ? undefined : { dash: ownDash },
      curve: style === "step" ? ("step-after" as const) : ("linear" as const),
      points: points.filter((point) => canShow(x, point[0]) && canShow(y, point[1])),
    };
  });
  const values = (along: "x" | "y", axis: Axis): number[] => [
    ...drawn.flatMap(({ points }) => points.map((point) => point[along === "x" ? 0 : 1])),
    ...referenceValues(references, along, axis),
  ];
  const clip = x.domain !== undefined || y.domain !== undefined;
  return {
    title,
    legend: drawn.length > 1 ? drawn : [],
    layout(Plot, width) {
      const upright = scaleFor(Plot, y, values("y", y), height / 55);
      return {
        ...MARGINS,
        height,
        marginLeft: upright.room,
        x: { ...scaleFor(Plot, x, values("x", x), width / 90).scale, inset: 12, labelAnchor: "center", grid: true },
        y: { ...upright.scale, inset: 6, grid: true },
        marks: [
          drawn.map(({ points, colour, line, shape, curve }) => [
            line && Plot.line(points, { stroke: colour, strokeWidth: 2, strokeDasharray: line.dash, curve, clip }),
            shape && Plot.dot(points, { fill: colour, symbol: shape, r: points.length > 60 ? 2 : 3.5, clip }),
          ]),
          referenceMarks(Plot, references),
        ],
      };
    },
  };
}

import { extremesOf } from "@quantile-io/core/internal";
import { scaleFor } from "../svg/axes.js";
import type { Chart } from "../svg/painter.js";
import { colours, seriesLook } from "../svg/palette.js";
import { rowNames } from "../svg/row-names.js";

/** A name, with one value for each series; NaN where it has none. */
export interface DotRow {
  readonly name: string;
  readonly values: ArrayLike<number>;
}

/** Up to here each series has a look of its own. More are drawn as a cloud. */
export const MOST_NAMED = 6;
/** A cloud shows this many series, taken at even steps. */
export const MOST_DOTS = 150;

/** For each name, the series' values on one scale. Each series has its own height, so that equal values all show. */
export function dotsOf(title: string, label: string, series: readonly string[], rows: readonly DotRow[]): Chart {
  const isCloud = series.length > MOST_NAMED;
  const count = Math.min(series.length, MOST_DOTS);
  const band = 6 * Math.min(count, MOST_NAMED);
  const rowHeight = 20 + band;
  const dots = Array.from({ length: count }, (_, step) => {
    const which = Math.floor((step * series.length) / count);
    const lift = (((step + 0.5) / count - 0.5) * band) / rowHeight;
    return rows.map(({ values }, at) => ({ x: values[which]!, y: at + lift })).filter(({ x }) => !Number.isNaN(x));
  });
  const [low, high] = extremesOf([0, ...dots.flat().map(({ x }) => x)]);
  const shaded = [...rows.keys()].filter((at) => at % 2 === 0);
  return {
    title,
    legend: isCloud ? [] : series.map((name, which) => ({ label: name, ...seriesLook(which) })),
    layout(Plot, width) {
      const names = rowNames(
        Plot,
        rows.map(({ name }) => name),
        0.38 * width,
      );
      const { scale } = scaleFor(Plot, { label }, [low, high > low ? high : 1], (width - names.room) / 80);
      return {
        height: rowHeight * rows.length + 42,
        marginTop: 0,
        marginBottom: 42,
        marginLeft: names.room,
        marginRight: 16,
        x: { ...scale, inset: 10, labelAnchor: "center" },
        y: names.y,
        marks: [
          names.mark,
          Plot.rect(shaded, { y1: (at) => at - 0.5, y2: (at) => at + 0.5, fill: colours.wash }),
          Plot.ruleX([0], { stroke: colours.muted }),
          isCloud
            ? Plot.dot(dots.flat(), { x: "x", y: "y", r: 3, fill: colours.blue, fillOpacity: 0.35 })
            : dots.map((points, which) => {
                const { colour, shape } = seriesLook(which);
                return Plot.dot(points, { x: "x", y: "y", r: 4.5, fill: colour, symbol: shape });
              }),
        ],
      };
    },
  };
}

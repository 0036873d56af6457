import { warnOfUnknownOptions } from "@quantile-io/core/internal";
import { printable } from "../markup.js";
import { quantile } from "../numbers.js";
import {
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
import { fitText } from "../svg/text.js";

export interface Box {
  readonly name: string;
  /** Those that are not finite are left out. */
  readonly values: readonly number[];
  /** Boxes that share a name stand side by side, one for each series. */
  readonly series?: string;
}

export interface BoxChart extends ChartFrame {
  readonly x: { readonly label: string };
  readonly boxes: readonly Box[];
}

/** Box plots, as a standalone SVG. Whiskers end at the last value within 1.5 boxes; values beyond are points. */
export async function boxChart(chart: BoxChart): Promise<string> {
  warnOfUnknownOptions("boxChart", chart, ["title", "x", "y", "boxes", "references", "width", "height"]);
  checkChart(chart, "boxes");
  return (await loadPainter()).standalone(boxesOf(chart), chart.width ?? 720);
}

function boxesOf({ title, x, y, boxes, references = [], height = 340 }: BoxChart): Chart {
  const names = [...new Set(boxes.map(({ name }) => name))];
  const kinds = [...new Set(boxes.map(({ series }) => series))];
  const slot = 0.76 / kinds.length;
  const drawn = boxes.flatMap(({ name, values, series }) => {
    const sorted = values.filter((value) => canShow(y, value)).sort((a, b) => a - b);
    if (sorted.length === 0) return [];
    const [low, median, high] = [quantile(sorted, 0.25), quantile(sorted, 0.5), quantile(sorted, 0.75)];
    const isNear = (value: number): boolean => Math.max(low - value, value - high) <= 1.5 * (high - low);
    const kind = kinds.indexOf(series);
    const centre = names.indexOf(name) + (kind - (kinds.length - 1) / 2) * slot;
    return [{ ...seriesLook(kind), sorted, low, median, high, isNear, centre }];
  });
  const shown = [...drawn.flatMap(({ sorted }) => sorted), ...referenceValues(references, "y", y)];
  const clip = y.domain !== undefined;
  return {
    title,
    legend: kinds.length > 1 ? kinds.map((label = "", kind) => ({ label, ...seriesLook(kind) })) : [],
    layout(Plot, width) {
      const { scale, room } = scaleFor(Plot, y, shown, height / 55);
      const pitch = (width - room - MARGINS.marginRight) / Math.max(1, names.length);
      const half = Math.min(0.42 * slot, 28 / pitch);
      return {
        ...MARGINS,
        height,
        marginLeft: room,
        x: {
          domain: [-0.5, Math.max(1, names.length) - 0.5],
          ticks: [...names.keys()],
          tickFormat: (at: number) => fitText(names[at]!, pitch),
          tickSize: 0,
          tickPadding: 7,
          label: printable(x.label),
          labelAnchor: "center",
          labelArrow: false,
        },
        y: { ...scale, inset: 6, grid: true },
        marks: [
          drawn.map(({ colour, shape, sorted, low, median, high, isNear, centre }) => {
            const across = { x1: centre - half, x2: centre + half, stroke: colour, clip };
            const upright = { stroke: colour, clip };
            const far = sorted.filter((value) => !isNear(value));
            return [
              Plot.ruleX([centre], { ...upright, y1: sorted.find(isNear), y2: low }),
              Plot.ruleX([centre], { ...upright, y1: high, y2: sorted.findLast(isNear) }),
              Plot.rect([0], { ...across, y1: low, y2: high, fill: colour, fillOpacity: 0.18 }),
              Plot.ruleY([median], { ...across, strokeWidth: 2 }),
              kinds.length > 1 ? Plot.dot([[centre, median]], { fill: colour, symbol: shape, r: 3.5, clip }) : null,
              Plot.dot(far, { ...upright, x: centre, y: (value) => value, r: 2, strokeWidth: 1 }),
            ];
          }),
          referenceMarks(
            Plot,
            references.filter((line) => "y" in line),
          ),
        ],
      };
    },
  };
}

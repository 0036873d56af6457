import type { Markish, ScaleOptions } from "@observablehq/plot";
import { InputError } from "@quantile-io/core";
import { extremesOf } from "@quantile-io/core/internal";
import { printable } from "../markup.js";
import { numeral } from "../numbers.js";
import type { Plot } from "./painter.js";
import { colours } from "./palette.js";
import { textWidth } from "./text.js";

export interface Axis {
  readonly label: string;
  /** A logarithmic axis leaves out values of 0 or less. */
  readonly log?: boolean;
  /** Default: that of the values. */
  readonly domain?: readonly [number, number];
}

/** A labelled line across a chart. */
export type Reference = { readonly x: number; readonly label: string } | { readonly y: number; readonly label: string };

/** What all general charts share. */
export interface ChartFrame {
  readonly title: string;
  readonly y: Axis;
  readonly references?: readonly Reference[];
  /** In pixels. Default 720. */
  readonly width?: number;
  /** Of the plot, without the title and the legend. Default 340. */
  readonly height?: number;
}

/** Throws an `InputError` unless a general chart has its labels, a size, and the list that is called `name`. */
export function checkChart<T extends ChartFrame & { readonly x: Axis }>(chart: T, name: keyof T & string): void {
  if ([chart?.title, chart?.x?.label, chart?.y?.label].some((text) => typeof text !== "string")) {
    throw new InputError("a chart needs a `title`, and a `label` for each of `x` and `y`");
  }
  if (!Array.isArray(chart[name])) throw new InputError(`give the chart's \`${name}\` as a list`);
  for (const side of ["width", "height"] as const) {
    const size = chart[side];
    if (size !== undefined && !(Number.isFinite(size) && size > 0)) {
      throw new InputError(`\`${side}\` is ${size}; give a number of pixels above 0`);
    }
  }
}

/** Keeps text readable over lines and points. */
export const HALO = { stroke: "#fff", strokeWidth: 3.5, paintOrder: "stroke" } as const;
/** Room for the axes' labels: the vertical axis has its label on top. */
export const MARGINS = { marginTop: 30, marginRight: 22, marginBottom: 42 } as const;

export const canShow = ({ log }: Axis, value: number): boolean => Number.isFinite(value) && (!log || value > 0);

/** A scale whose ticks are plain numbers, about `ticks` of them, and the width that the longest needs. */
export function scaleFor(
  Plot: Plot,
  { label, log, domain }: Axis,
  values: readonly number[],
  ticks: number,
): { scale: ScaleOptions; room: number } {
  if (domain && !(domain[0] < domain[1] && domain.every((end) => canShow({ label, log }, end)))) {
    throw new InputError(`the axis "${label}" needs a \`domain\` of two rising numbers${log ? " above 0" : ""}`);
  }
  let [low, high] = domain ?? (values.length > 0 ? extremesOf(values) : [1, 1]);
  if (low === high) [low, high] = log ? [low / 2, 2 * high] : [Math.min(0, 2 * low), Math.max(0, 2 * high) || 1];
  const type = log ? "log" : "linear";
  if (!domain && !log)
    [low, high] = Plot.scale({ x: { type, domain: [low, high], nice: ticks } }).domain as [number, number];
  const marks =
    log && high / low >= 5 ? logTicks(low, high, ticks) : evenTicks(low, high, ticks, values.every(Number.isInteger));
  const tickFormat = (value: number): string => numeral(value, 10);
  return {
    scale: {
      type,
      domain: [low, high],
      ticks: marks,
      tickFormat,
      tickSize: 0,
      tickPadding: 7,
      label: printable(label),
      labelArrow: false,
    },
    room: 12 + Math.max(0, ...marks.map((value) => textWidth(tickFormat(value)))),
  };
}

function evenTicks(low: number, high: number, count: number, whole: boolean): number[] {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(
    whole && high - low >= 1 ? 1 : 0,
    power * ([1, 2, 5].find((factor) => 1.42 * factor * power >= rough) ?? 10),
  );
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, at) => (first + at) * step);
}

function logTicks(low: number, high: number, count: number): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const decades = Math.log10(high / low);
  const factors = 3 * decades <= 1.5 * count || decades < 2 ? [1, 2, 5] : [1];
  const stride = Math.ceil(decades / (1.5 * count));
  const ticks: number[] = [];
  for (let power = first; power <= last; power += stride) ticks.push(...factors.map((factor) => factor * 10 ** power));
  return ticks.filter((tick) => tick >= low * (1 - 1e-9) && tick <= high * (1 + 1e-9));
}

export function referenceValues(references: readonly Reference[], along: "x" | "y", axis: Axis): number[] {
  return references
    .map((line) => (line as Partial<Record<"x" | "y", number>>)[along] ?? Number.NaN)
    .filter((value) => canShow(axis, value));
}

export function referenceMarks(Plot: Plot, references: readonly Reference[]): Markish[] {
  const rule = { stroke: colours.ink, strokeDasharray: "5 4" };
  return references.map((line) => {
    const text = { text: () => printable(line.label), fill: colours.ink, ...HALO };
    return "y" in line
      ? [Plot.ruleY([line.y], rule), Plot.text([0], { ...text, y: line.y, frameAnchor: "right", dx: -2, dy: -9 })]
      : [
          Plot.ruleX([line.x], rule),
          Plot.text([0], { ...text, x: line.x, frameAnchor: "top", textAnchor: "start", dx: 5 }),
        ];
  });
}

import { digitsFor, numeral, quantile } from "../numbers.js";
import type { Key } from "../svg/legend.js";
import type { Chart } from "../svg/painter.js";
import { colours } from "../svg/palette.js";
import { rowNames } from "../svg/row-names.js";
import { BOLD, textWidth } from "../svg/text.js";

/** The 5th, 25th, 50th, 75th and 95th percentiles. */
export type Spread = readonly [number, number, number, number, number];

export interface Strip {
  readonly name: string;
  /** Absent where nothing was observed. */
  readonly spread: Spread | undefined;
  readonly marker: number | undefined;
}

const ROW_HEIGHT = 38;

/** Of the values that are not NaN. */
export function spreadOf(values: Float64Array): Spread | undefined {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const at = (share: number): number => quantile(sorted, share);
  return sorted.length > 0 ? [at(0.05), at(0.25), at(0.5), at(0.75), at(0.95)] : undefined;
}

/** For each name, one value against the data's spread. Units differ between names, so each has its own scale. */
export function stripsOf(title: string, markerName: string, strips: readonly Strip[]): Chart {
  const rows = strips.map(({ spread, marker }, at) => {
    const known = [...(spread ?? []), ...(marker === undefined ? [] : [marker])];
    const [low, high] = [Math.min(...known), Math.max(...known)];
    const wide = high - low > 1e-9 * Math.max(-low, high);
    const place = (value: number): number => (wide ? (value - low) / (high - low) : 0.5);
    const digits = wide ? digitsFor(low, high) : 4;
    return {
      at,
      places: spread?.map(place),
      marker: marker === undefined ? undefined : place(marker),
      value: marker === undefined ? "" : numeral(marker, digits),
      low: wide ? numeral(low, digits) : "",
      high: wide ? numeral(high, digits) : "",
      remark: spread ? (wide ? "" : `nearly always ${numeral(low)}`) : "not observed",
    };
  });
  const observed = rows.filter(({ places }) => places);
  const marked = rows.filter(({ marker }) => marker !== undefined);
  const numbers = marked.length > 0 ? BOLD * Math.max(...marked.map(({ value }) => textWidth(value))) + 18 : 8;
  const legend: Key[] = [
    ...(marked.length > 0 ? [{ label: markerName, colour: colours.ink, shape: "diamond2" as const }] : []),
    { label: "Middle half of the rows, and median", colour: colours.blue, area: colours.paleBlue },
    { label: "Middle 90%", colour: colours.blue, line: { width: 1.5 } },
  ];
  const place = (which: number) => (row: (typeof rows)[number]) => row.places![which];
  const beside = (offset: number) => (row: (typeof rows)[number]) => row.at + offset;
  const small = { y: "at", dy: 14, fontSize: 11, fill: colours.muted } as const;
  return {
    title,
    legend,
    layout(Plot, width) {
      const names = rowNames(
        Plot,
        strips.map(({ name }) => name),
        0.38 * width,
      );
      return {
        height: ROW_HEIGHT * rows.length + 6,
        marginTop: 0,
        marginBottom: 6,
        marginLeft: names.room,
        marginRight: numbers,
        x: { domain: [0, 1], axis: null },
        y: names.y,
        marks: [
          names.mark,
          Plot.ruleY(rows, { y: "at", stroke: colours.wash }),
          Plot.ruleY(observed, { y: "at", x1: place(0), x2: place(4), stroke: colours.blue, strokeWidth: 1.5 }),
          Plot.rect(observed, {
            x1: place(1),
            x2: place(3),
            y1: beside(-0.15),
            y2: beside(0.15),
            fill: colours.paleBlue,
            stroke: colours.blue,
          }),
          Plot.ruleX(observed, {
            x: place(2),
            y1: beside(-0.2),
            y2: beside(0.2),
            stroke: colours.blue,
            strokeWidth: 2.5,
          }),
          Plot.dot(marked, {
            x: "marker",
            y: "at",
            symbol: "diamond2",
            r: 6,
            fill: colours.ink,
            stroke: "#fff",
            strokeWidth: 1,
          }),
          Plot.text(rows, { ...small, text: "low", frameAnchor: "left" }),
          Plot.text(rows, { ...small, text: "high", frameAnchor: "right" }),
          Plot.text(rows, { ...small, text: "remark" }),
          Plot.text(marked, { y: "at", text: "value", frameAnchor: "right", dx: numbers - 2, fontWeight: 600 }),
        ],
      };
    },
  };
}

import { extremesOf } from "@quantile-io/core/internal";
import type { CostRange, ReadableRange } from "@quantile-io/geometry";
import { numeral } from "../numbers.js";
import type { Chart } from "../svg/painter.js";
import { colours } from "../svg/palette.js";
import { rowNames } from "../svg/row-names.js";
import { BOLD, textWidth } from "../svg/text.js";

const ROW_HEIGHT = 36;
/** How far past the last number an interval without an end is drawn, as a share of the numbers' span. */
const OVERHANG = 0.14;
/** Where the largest is more than this many times the median, one scale would hide most of the others. */
const MOST_UNEVEN = 20;

const numbersOf = ({ lowest, highest, fitted }: CostRange): number[] =>
  [lowest, highest, fitted].filter((end) => end !== null);
const sizeOf = (range: CostRange): number => Math.max(0, ...numbersOf(range).map(Math.abs));

export function suitOneScale(intervals: readonly ReadableRange[]): boolean {
  const sizes = intervals.map(sizeOf).sort((a, b) => a - b);
  // A lone number on a scale of its own would show nothing but its sign.
  const bounded = intervals.filter(({ lowest, highest }) => lowest !== null && highest !== null).length;
  return 2 * bounded <= intervals.length || sizes.at(-1)! <= MOST_UNEVEN * sizes[(sizes.length - 1) >> 1]!;
}

/** For each name, its range as a bar around the fitted value. Without `oneScale`, the rows share only their 0. */
export function intervalsOf(
  title: string,
  rangeName: string | undefined,
  intervals: readonly ReadableRange[],
  oneScale: boolean,
): Chart {
  const unitOf = (range: CostRange): number => (oneScale ? 1 : sizeOf(range) || 1);
  const [low, high] = extremesOf([
    0,
    ...intervals.flatMap((range) => numbersOf(range).map((end) => end / unitOf(range))),
  ]);
  const overhang = OVERHANG * (high - low || 1);
  const [left, right] = [low - overhang, high + overhang];
  const rows = intervals.map((range, at) => {
    const place = (value: number | null, otherwise: number): number =>
      value === null ? otherwise : value / unitOf(range);
    const { lowest, highest, fitted, rounded } = range;
    const wide = rangeName !== undefined && (lowest === null || lowest !== highest);
    const label = (end: number | null): string => (wide && end !== null ? numeral(end, 5) : "");
    return {
      at,
      wide,
      lowest,
      highest,
      from: place(lowest, left),
      to: place(highest, right),
      x: place(fitted, Number.NaN),
      low: label(lowest),
      high: label(highest),
      value: rounded === null ? "" : numeral(rounded),
    };
  });
  const ranged = rows.filter(({ wide }) => wide);
  const tips = ranged.flatMap(({ at, lowest, highest }) => [
    ...(lowest === null ? [{ at, x: left, turn: -90 }] : []),
    ...(highest === null ? [{ at, x: right, turn: 90 }] : []),
  ]);
  const numbers = BOLD * Math.max(0, ...rows.map(({ value }) => textWidth(value))) + 26;
  const small = { y: "at", dy: 14, fontSize: 11, fill: colours.muted } as const;
  return {
    title,
    legend: [
      { label: "Fitted", colour: colours.ink, shape: "diamond2" },
      ...(ranged.length > 0
        ? [
            {
              label: `${rangeName}${tips.length > 0 ? "; an arrow has no end" : ""}`,
              colour: colours.blue,
              area: colours.paleBlue,
            },
          ]
        : []),
    ],
    layout(Plot, width) {
      const names = rowNames(
        Plot,
        intervals.map(({ label }) => label),
        0.38 * width,
      );
      return {
        height: ROW_HEIGHT * rows.length + 24,
        marginTop: 18,
        marginBottom: 6,
        marginLeft: names.room + 4,
        marginRight: numbers,
        x: { domain: [left, right], axis: null },
        y: names.y,
        marks: [
          names.mark,
          Plot.ruleY(rows, { y: "at", stroke: colours.wash }),
          Plot.ruleX([0], { stroke: colours.rule }),
          Plot.text([0], { x: 0, text: () => "0", frameAnchor: "top", dy: -14, fontSize: 11, fill: colours.muted }),
          Plot.rect(ranged, {
            x1: "from",
            x2: "to",
            y1: ({ at }) => at - 0.13,
            y2: ({ at }) => at + 0.13,
            fill: colours.paleBlue,
            stroke: colours.blue,
          }),
          Plot.dot(tips, { x: "x", y: "at", symbol: "triangle", rotate: "turn", r: 5.5, fill: colours.blue }),
          Plot.dot(rows, {
            x: "x",
            y: "at",
            symbol: "diamond2",
            r: 5.5,
            fill: colours.ink,
            stroke: "#fff",
            strokeWidth: 1,
          }),
          Plot.text(ranged, { ...small, x: "from", text: "low", textAnchor: "end", dx: -2 }),
          Plot.text(ranged, { ...small, x: "to", text: "high", textAnchor: "start", dx: 2 }),
          Plot.text(rows, { y: "at", text: "value", frameAnchor: "right", dx: numbers - 2, fontWeight: 600 }),
        ],
      };
    },
  };
}

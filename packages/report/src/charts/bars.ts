import type { Chart } from "../svg/painter.js";
import { colours } from "../svg/palette.js";
import { rowNames } from "../svg/row-names.js";
import { textWidth } from "../svg/text.js";

export interface Bar {
  readonly name: string;
  readonly value: number;
  readonly text: string;
}

const ROW_HEIGHT = 24;

/** One labelled bar for each name. */
export function barsOf(title: string, bars: readonly Bar[]): Chart {
  const rows = bars.map((bar, at) => ({ ...bar, at }));
  const values = rows.map(({ value }) => value);
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const numbers = Math.max(...rows.map(({ text }) => textWidth(text))) + 12;
  return {
    title,
    layout(Plot, width) {
      const names = rowNames(
        Plot,
        bars.map(({ name }) => name),
        0.42 * width,
      );
      return {
        height: ROW_HEIGHT * bars.length + 8,
        margin: 4,
        marginLeft: names.room,
        marginRight: numbers,
        x: { domain: [low, high > low ? high : 1], axis: null },
        y: names.y,
        marks: [
          names.mark,
          Plot.ruleY(rows, { y: "at", stroke: colours.wash }),
          Plot.rect(rows, {
            x1: 0,
            x2: "value",
            y1: ({ at }) => at - 0.32,
            y2: ({ at }) => at + 0.32,
            fill: colours.blue,
          }),
          Plot.ruleX(rows, { x: 0, y1: ({ at }) => at - 0.5, y2: ({ at }) => at + 0.5, stroke: colours.muted }),
          Plot.text(rows, { y: "at", text: "text", frameAnchor: "right", dx: numbers - 2 }),
        ],
      };
    },
  };
}

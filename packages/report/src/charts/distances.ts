import type { FoundFit } from "@quantile-io/core";
import { extremesOf } from "@quantile-io/core/internal";
import type { Rows } from "@quantile-io/view/internal";
import { numeral } from "../numbers.js";
import { MARGINS, scaleFor } from "../svg/axes.js";
import type { Chart } from "../svg/painter.js";
import { colours } from "../svg/palette.js";
import { textWidth } from "../svg/text.js";
import { rowKeys, rowMarks } from "./row-points.js";

const HEIGHT = 300;
/** Beyond this many taus, an even scale would press the rows that fit into the floor. */
const MOST_EVEN = 12;

/** Each row's distance against tau, in the order of the file. */
export function distancesChart(fit: FoundFit, rows: Rows): Chart {
  const measured = rows.all.filter(({ kind }) => kind !== "unreachable");
  const scaled = measured.every(({ multiple }) => multiple !== undefined);
  const inNoise = fit.learner !== undefined && scaled;
  const inTaus = !fit.learner && rows.ownTaus && scaled;
  const points = measured.map(({ number, multiple, observation, kind }) => ({
    x: number,
    y: inTaus || inNoise ? multiple! : observation.distance!,
    kind,
  }));
  const tau = inTaus || inNoise ? 1 : rows.exact || rows.ownTaus || fit.learner ? 0 : fit.tau;
  const lines = [
    { y: tau, label: inTaus ? "Each row's tolerance" : `Tolerance, ${numeral(tau)}`, dash: "6 3" },
    { y: rows.count.outlier > 0 && fit.autoTau ? 2 * tau : 0, label: "Twice the tolerance", dash: "1.5 3" },
  ].filter(({ y }) => y > 0 && !inNoise);
  const top = Math.max(extremesOf(points.map(({ y }) => y))[1], 1.15 * tau) || 1;
  const squeezed = tau > 0 && top > MOST_EVEN * tau;
  const label = `Distance${inTaus ? ", in tolerances" : inNoise ? ", in standard deviations" : " from the fit"}${squeezed ? " (compressed)" : ""}`;
  const [first, last] = [rows.all[0]!.number, rows.all.at(-1)!.number];

  return {
    title: "Each row's distance from the fit",
    legend: [
      ...rowKeys(points),
      ...lines.map(({ label, dash }) => ({ label, colour: colours.ink, line: { dash, width: 1.5 } })),
    ],
    layout(Plot, width) {
      let { scale: y, room } = scaleFor(Plot, { label }, [0, top], 5);
      if (squeezed) {
        const ticks = powerTicks(tau, top);
        y = { ...y, type: "symlog", constant: tau, domain: [0, top], ticks };
        room = 12 + Math.max(...ticks.map((tick) => textWidth(numeral(tick))));
      }
      const across = {
        label: rows.numbering === "Line" ? "Line in the file" : "Row",
        domain: [first - 0.5, last + 0.5] as const,
      };
      const rise = (value: number): number =>
        squeezed ? Math.log1p(value / tau) / Math.log1p(top / tau) : value / top;
      return {
        ...MARGINS,
        height: HEIGHT,
        marginLeft: room,
        x: { ...scaleFor(Plot, across, [first, last], width / 90).scale, inset: 4, labelAnchor: "center" },
        y: { ...y, inset: 6, grid: true },
        marks: [
          rowMarks(Plot, points, (point) => [(width * point.x) / (last - first + 1), 0.8 * HEIGHT * rise(point.y)]),
          lines.map(({ y, dash }) => Plot.ruleY([y], { stroke: colours.ink, strokeWidth: 1.5, strokeDasharray: dash })),
        ],
      };
    },
  };
}

/** 0, and at most six powers of ten from about tau upwards. */
function powerTicks(tau: number, top: number): number[] {
  const [first, last] = [Math.ceil(Math.log10(tau / 2)), Math.floor(Math.log10(top))];
  const stride = Math.ceil((last - first + 1) / 6);
  const ticks = [0];
  for (let power = first; power <= last; power += stride) ticks.push(10 ** power);
  return last - first < 2 ? [...ticks, ...ticks.slice(1).map((tick) => 3 * tick)].filter((tick) => tick <= top) : ticks;
}

import type { FoundFit } from "@quantile-io/core";
import { countsOf, unexpectedAmong, weightWord } from "@quantile-io/core/internal";
import { timeInWords } from "@quantile-io/view/internal";
import type { Chart } from "../svg/painter.js";
import { type Series, seriesOf } from "./series.js";

const MOST_PERIODS = 30;
/** The fewest rows whose share is worth a point. */
const LEAST_ROWS = 5;

/** Period by period, the share of rows that the fit explains, and how much they count. */
export function overTimeChart(fit: FoundFit): Chart {
  const { observations, recency, timeColumn = "Time" } = fit;
  const { dated, since, halfLife } = recency!;
  const counts = countsOf(fit);
  const isUnexpected = fit.entropy && unexpectedAmong(observations, counts);
  const rows = observations
    .map((row, k) => ({
      row,
      fits: 100 * Number(isUnexpected ? !isUnexpected(row) : (row.explained ?? row.inlier)),
      share: (100 * (counts?.[k] ?? 1)) / (row.weight ?? 1),
    }))
    .sort((a, b) => a.row.time! - b.row.time!);
  const origin = dated ? rows[0]!.row.time! : 0;
  const size = Math.max(LEAST_ROWS, rows.length / MOST_PERIODS);
  // No period spans the change.
  const split = Math.max(
    0,
    rows.findIndex(({ row }) => row.time! >= (since ?? -Infinity)),
  );
  const periods = [rows.slice(0, split), rows.slice(split)].flatMap((side) => {
    const count = side.length && Math.max(1, Math.round(side.length / size));
    const startOf = (at: number): number => Math.round((at * side.length) / count);
    return Array.from({ length: count }, (_, at) => side.slice(startOf(at), startOf(at + 1)));
  });
  const means = (measure: "fits" | "share"): Series["points"] =>
    periods.map((period) => [
      period.reduce((sum, { row }) => sum + row.time! - origin, 0) / period.length,
      period.reduce((sum, row) => sum + row[measure], 0) / period.length,
    ]);

  const series: Series[] = [{ name: "Rows that fit", points: means("fits"), style: "line-points" }];
  if (halfLife !== undefined) series.push({ name: "How much a row counts", points: means("share") });
  return seriesOf({
    title: `Rows that fit the ${since === undefined && halfLife === undefined ? "" : "latest "}${weightWord(fit)}s, over time`,
    x: { label: dated ? `Days since ${timeInWords(fit, rows[0]!.row).replaceAll('"', "")}` : timeColumn },
    y: { label: "Percent", domain: [-4, 104] },
    series,
    references: since === undefined ? [] : [{ x: since - origin, label: "The change" }],
    height: 260,
  });
}

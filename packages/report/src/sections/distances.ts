import { distanceInWords, type FoundView, hasOneDecision, type Row, widestGap } from "@quantile-io/view/internal";
import { distancesChart } from "../charts/distances.js";
import { type Content, markup } from "../markup.js";
import { counted, numeral } from "../numbers.js";
import { folded, named, paragraph, type Section, table } from "./section.js";

const FARTHEST = 8;
const MOST_LISTED = 200;
const MOST_LABELS = 3;

/** When a row fits. */
function ruleInWords({ fit, rows }: FoundView): string[] {
  if (rows.exact) return ["A row fits when it matches a best decision."];
  if (fit.learner) {
    return [
      "A row fits when a best decision lies within its noise. The chart shows its largest gap in any one variable, counted in that variable's standard deviations.",
    ];
  }
  const rule = `A row fits when its distance from the nearest best decision is within the tolerance. The distance is ${distanceInWords(fit)}.`;
  const lenient =
    "A tolerance taken from the data leaves some ordinary rows just beyond it, so only those past twice the tolerance are called outliers.";
  return rows.count.near > 0 ? [rule, lenient] : [rule];
}

export function distancesSection(view: FoundView): Section | undefined {
  const { fit, rows, outliers } = view;
  const { farthest, tied } = outliers;
  if (!rows.judged) return undefined;
  const advice = rows.count.outlier > 0 ? ["Check each outlier for a recording error, or a different aim."] : [];
  const section = {
    id: "rows",
    heading: "Which rows fit",
    text: paragraph([...ruleInWords(view), ...outliers.sentences, ...advice]),
  };
  const rest = farthest.slice(FARTHEST, MOST_LISTED);
  if (tied && rest.length > 0) {
    const listed = farthest.slice(0, MOST_LISTED);
    return { ...section, after: folded(`Table of ${counted(listed.length, "row")}`, rowTable(view, listed)) };
  }
  return {
    ...section,
    figure: { name: "distances", chart: distancesChart(fit, rows) },
    after: farthest.length > 0 && [
      markup`<h3>${farthest.length > FARTHEST ? "The farthest rows" : "The rows that do not fit"}</h3>`,
      rowTable(view, farthest.slice(0, FARTHEST)),
      rest.length > 0 && folded(`The next ${counted(rest.length, "row")}`, rowTable(view, rest)),
    ],
  };
}

function rowTable({ fit, rows, outliers: { unit } }: FoundView, listed: readonly Row[]): Content {
  const gapOf = (row: Row): Content => {
    const gap = widestGap(fit, row);
    return gap && markup`${named(gap.name)} = ${numeral(gap.value)} <small>(best: ${numeral(gap.best)})</small>`;
  };
  const labels = (row: Row): [string, string][] =>
    Object.entries(row.observation.labels ?? {})
      .filter(([, text]) => text !== "")
      .slice(0, MOST_LABELS);
  return table(listed, [
    { header: rows.numbering, cell: ({ number }) => number },
    listed.some((row) => labels(row).length > 0) && {
      header: "Labels",
      cell: (row) =>
        labels(row).map(
          ([name, text]) => markup`<span class="label"><small>${named(name)}</small> ${named(text)}</span> `,
        ),
    },
    hasOneDecision(fit, rows) && { header: "Largest gap", cell: gapOf },
    {
      header: "Distance",
      numeric: true,
      cell: ({ observation: { distance } }) => (distance === null ? null : numeral(distance)),
    },
    unit !== undefined && {
      header: `× ${unit}`,
      spare: true,
      numeric: true,
      cell: ({ multiple }) => (multiple === undefined ? null : numeral(multiple, 3)),
    },
  ]);
}

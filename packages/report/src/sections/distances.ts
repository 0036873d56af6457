import type { Fit, FoundFit } from "@quantile-io/core";
import { entry } from "@quantile-io/core/internal";
import { distancesChart } from "../charts/distances.js";
import { type Content, markup } from "../markup.js";
import { counted, numeral } from "../numbers.js";
import type { Row, Rows } from "../rows.js";
import { folded, named, type Section, table } from "./section.js";

const FARTHEST = 8;
const MOST_LISTED = 200;
const MOST_LABELS = 3;

/** How distance is measured, to follow "the distance is". */
export function distanceInWords({ norm, scale }: Fit): string {
  const how = {
    inf: "the largest gap in any one variable",
    1: "the sum of the gaps in all variables",
    2: "the length of a straight line",
  }[norm];
  return scale === "spread" ? `${how}, with each variable counted in units of its usual spread` : how;
}

export function distancesSection(fit: FoundFit, rows: Rows): Section {
  const { count } = rows;
  if (fit.learner?.loss === "logit") {
    const text = markup`<p>In ${numeral(count.fits)} of the ${counted(rows.all.length, "row")}, the decision is the one that the fit finds likeliest. A logit model expects the rest, so it calls none of them an outlier.</p>`;
    return { id: "rows", heading: "Which rows fit", text };
  }
  const byNoise = rows.exact
    ? "A row fits when it matches a best decision."
    : "A row fits when a best decision lies within its noise. The chart shows its largest gap in any one variable, counted in that variable's standard deviations.";
  const sentences = [
    fit.learner
      ? byNoise
      : `A row fits when its distance from the nearest best decision is within the tolerance. The distance is ${distanceInWords(fit)}.`,
    count.near > 0 &&
      "A tolerance taken from the data leaves some ordinary rows just beyond it, so only those past twice the tolerance are called outliers.",
    count.outlier > 0 &&
      `${counted(count.outlier, "row")} ${count.outlier === 1 ? "is an outlier" : "are outliers"}: check for a recording error, or a different aim.`,
    count.unreachable > 0 &&
      `For ${counted(count.unreachable, "row")}, ${fit.observations.some(({ unmeasured }) => unmeasured) ? "the time ran out or the row's own limits rule out the fit" : "the row's own limits rule out the fit"}, so there is no distance to draw.`,
    !fit.learner && fit.autoTau && fit.quality?.verdict === "poor"
      ? "The tolerance was widened until most rows fit, so here that says little."
      : count.fits === rows.all.length && "Every row fits.",
  ];
  const beyond = rows.all.filter(({ kind }) => kind !== "fits").sort((a, b) => b.outlyingness - a.outlyingness);
  const rest = beyond.slice(FARTHEST, MOST_LISTED);
  const section = {
    id: "rows",
    heading: "Which rows fit",
    text: markup`<p>${sentences.filter(Boolean).join(" ")}</p>`,
  };
  // Every missed choice is as far as any other, which leaves nothing to draw or to rank.
  if (
    fit.learner &&
    rows.exact &&
    rest.length > 0 &&
    beyond.every(({ outlyingness }) => outlyingness === beyond[0]!.outlyingness)
  ) {
    const listed = beyond.slice(0, MOST_LISTED);
    return { ...section, after: folded(`Table of ${counted(listed.length, "row")}`, rowTable(fit, rows, listed)) };
  }
  return {
    ...section,
    figure: { name: "distances", chart: distancesChart(fit, rows) },
    after: beyond.length > 0 && [
      markup`<h3>${beyond.length > FARTHEST ? "The farthest rows" : "The rows that do not fit"}</h3>`,
      rowTable(fit, rows, beyond.slice(0, FARTHEST)),
      rest.length > 0 && folded(`The next ${counted(rest.length, "row")}`, rowTable(fit, rows, rest)),
    ],
  };
}

function rowTable(fit: FoundFit, { numbering, exact, ownLimits }: Rows, listed: readonly Row[]): Content {
  const labels = (row: Row): [string, string][] =>
    Object.entries(row.observation.labels ?? {})
      .filter(([, text]) => text !== "")
      .slice(0, MOST_LABELS);
  return table(listed, [
    { header: numbering, cell: ({ number }) => number },
    listed.some((row) => labels(row).length > 0) && {
      header: "Labels",
      cell: (row) =>
        labels(row).map(
          ([name, text]) => markup`<span class="label"><small>${named(name)}</small> ${named(text)}</span> `,
        ),
    },
    fit.dimension === 0 && !ownLimits && !fit.learner && { header: "Largest gap", cell: (row) => largestGap(fit, row) },
    {
      header: "Distance",
      numeric: true,
      cell: ({ observation: { distance } }) => (distance === null ? null : numeral(distance)),
    },
    !exact && {
      header: fit.learner ? "× noise" : "× tolerance",
      spare: true,
      numeric: true,
      cell: ({ multiple }) => (multiple === undefined ? null : numeral(multiple, 3)),
    },
  ]);
}

function largestGap({ decision, spreads }: FoundFit, { observation }: Row): Content {
  const gaps = Object.entries(decision ?? {}).map(([name, best]) => {
    const value = entry(observation.values, name) ?? best;
    return { name, best, value, size: Math.abs(value - best) / (entry(spreads, name) ?? 1) };
  });
  const widest = gaps.sort((a, b) => b.size - a.size)[0];
  return (
    widest && markup`${named(widest.name)} = ${numeral(widest.value)} <small>(best: ${numeral(widest.best)})</small>`
  );
}

import type { ObjectiveCheck } from "@quantile-io/algorithms";
import { allWeights, entry, type FoundFit } from "@quantile-io/core";
import { costWord, signOf, weightWord } from "@quantile-io/core/internal";
import { type CostRanges, type ReadableRange, rankingChains } from "@quantile-io/geometry";
import { costLines, keyTo, leadingNames, rangeKindInWords, scaleInWords } from "@quantile-io/view/internal";
import { intervalsOf, suitOneScale } from "../charts/intervals.js";
import { type Content, markup } from "../markup.js";
import { counted, numeral } from "../numbers.js";
import { folded, listOf, named, paragraph, type Section, sentence, table } from "./section.js";

/** A long model shows this many variables at each end. */
const EACH_END = 10;
const MOST_RANKINGS = 12;

/** The names to draw: weights as they come, and variables from the most welcome to the least. */
export function namesToDraw(fit: FoundFit): string[] {
  const names = Object.keys(allWeights(fit));
  if (fit.terms) {
    const leading = new Set(leadingNames(fit, {}, 2 * EACH_END + 4));
    return names.filter((name) => leading.has(name));
  }
  const sign = signOf(fit.model);
  names.sort((a, b) => sign * (entry(fit.cost, a)! - entry(fit.cost, b)!));
  return names.length > 2 * EACH_END + 4 ? [...names.slice(0, EACH_END), ...names.slice(-EACH_END)] : names;
}

export function costSection(fit: FoundFit, ranges: CostRanges, objective: ObjectiveCheck | null): Section {
  const word = weightWord(fit);
  const weights = allWeights(fit);
  const names = namesToDraw(fit);
  const complete = names.every((name) => entry(ranges.ranges, name));
  const unranged = (name: string): ReadableRange => {
    const fitted = entry(weights, name)! / (Math.abs(entry(weights, ranges.per)!) || 1);
    return { name, label: name, lowest: null, highest: null, fitted, rounded: Number(fitted.toPrecision(1)) };
  };
  const place = ({ name }: ReadableRange): number => names.indexOf(name);
  const lines = complete ? costLines(fit, ranges) : [];
  const intervals = complete ? lines.toSorted((a, b) => place(a) - place(b)) : names.map(unranged);
  const oneScale = !fit.terms && suitOneScale(intervals);
  const kind = complete ? ranges.kind : undefined;
  const rangeName = kind && { exact: "All that fit", likely: "Likely range", confidence: "95% confidence" }[kind];
  const total = Object.keys(weights).length;
  const caption = [
    !oneScale && "Each row has its own scale. ",
    names.length < total &&
      `These are the ${fit.terms ? `leading ${names.length}` : `${EACH_END} at each end`} of ${numeral(total)}. `,
    !complete && "Their ranges took too long to work out here; qio costs gives them.",
  ];
  const meaning = [
    ...(ranges.basis === "cone" ? [`The rows fix a range of ${word}s, not one.`] : []),
    ...(kind ? [rangeKindInWords(fit, kind)] : []),
  ];
  return {
    id: "cost",
    heading: `The fitted ${word}s`,
    text: paragraph([scaleInWords(fit, [ranges.per]), ...meaning, ...keyTo(fit, lines)]),
    figure: {
      name: "cost",
      chart: intervalsOf(`Fitted ${word}s and their ranges`, rangeName, intervals, oneScale),
      caption: caption.filter(Boolean).join(""),
    },
    after: [
      ranges.notes.map((note) => markup`<p class="caution">${sentence(note)}</p>`),
      rankings(fit, ranges),
      complete && ranges.basis === "standard-errors" && folded("Table with standard errors", rangesTable(fit, ranges)),
      objective && objectiveInWords(fit, objective),
    ],
  };
}

export function rangesTable(fit: FoundFit, found: CostRanges): Content {
  const { basis } = found;
  const end = (value: number | null): string => (value === null ? "no limit" : numeral(value, 5));
  return table(costLines(fit, found), [
    { header: "Name", cell: ({ label }) => named(label) },
    {
      header: `Fitted ${weightWord(fit)}`,
      numeric: true,
      cell: ({ rounded }) => (rounded === null ? null : numeral(rounded)),
    },
    basis !== "none" && { header: "Lowest", numeric: true, cell: ({ lowest }) => end(lowest) },
    basis !== "none" && { header: "Highest", numeric: true, cell: ({ highest }) => end(highest) },
    basis === "standard-errors" && {
      header: "Standard error",
      numeric: true,
      cell: ({ standardError }) => (standardError === undefined ? null : numeral(standardError, 2)),
    },
  ]);
}

function rankings(fit: FoundFit, found: CostRanges): Content {
  const chains = rankingChains(found).map((names) => names.map((name, at) => [at > 0 && " ≥ ", named(name)]));
  if (found.basis !== "cone" || fit.terms || (found.stopped && chains.length === 0)) return false;
  const word = costWord(fit.model);
  if (chains.length === 0) return markup`<p>No ranking of these holds for all the ${word}s that fit.</p>`;
  return markup`<p>For all the ${word}s that fit, ${listOf(chains, MOST_RANKINGS)}.</p>`;
}

function objectiveInWords({ model }: FoundFit, { explanation, nearest }: ObjectiveCheck): Content {
  const figures =
    nearest &&
    table(model.variables, [
      { header: "Variable", cell: ({ name }) => named(name) },
      { header: "Model file", numeric: true, cell: ({ name }) => numeral(entry(model.objective, name) ?? 0) },
      { header: "Nearest that fits", numeric: true, cell: ({ name }) => numeral(entry(nearest, name)!, 3) },
    ]);
  return markup`<h3>The model's own objective</h3><p>${sentence(explanation)}</p>${figures && folded(`Table of ${counted(model.variables.length, "variable")}`, figures)}`;
}

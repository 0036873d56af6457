import { entry, type FoundFit } from "@quantile-io/core";
import { costWord, weightWord } from "@quantile-io/core/internal";
import { type CostRanges, type ReadableRange, readableRanges } from "@quantile-io/geometry";
import { quoted, type Sentence, sentencesOf } from "../words/sentences.js";
import { welcomeSign } from "./names.js";

/** One line of a table of costs or weights, with its name taken apart. */
export interface CostLine extends ReadableRange {
  /** Absent for an attribute's weight. */
  readonly variable: string | undefined;
  /** Present for a slope. */
  readonly feature: string | undefined;
  /** The variable from which this line is measured, where only differences are settled. */
  readonly against: string | undefined;
}

/** The ranges for reading. A label such as "rain: car vs bike" is explained by `keyTo`. */
export function costLines(fit: FoundFit, found: CostRanges): CostLine[] {
  return readableRanges(fit, found).map((range) => {
    const { variable, feature } = piecesOf(fit, range.name);
    const from = entry(found.differences, range.name)?.from;
    const against = from === undefined ? undefined : piecesOf(fit, from).variable;
    const label = `${feature ? `${feature}: ` : ""}${variable ?? range.name}${against ? ` vs ${against}` : ""}`;
    return { ...range, label, variable, feature, against };
  });
}

function piecesOf({ weights, slopes = {} }: FoundFit, name: string): Pick<CostLine, "variable" | "feature"> {
  if (entry(weights, name) !== undefined) return { variable: undefined, feature: undefined };
  for (const [feature, byVariable] of Object.entries(slopes)) {
    const variable = name.slice(0, -feature.length - 1);
    if (name === `${variable}.${feature}` && entry(byVariable, variable) !== undefined) return { variable, feature };
  }
  return { variable: name, feature: undefined };
}

/** Explains the labels that are no plain names, by the fullest example among them. */
export function keyTo(fit: FoundFit, lines: readonly CostLine[]): Sentence[] {
  const example = lines.find(({ feature }) => feature) ?? lines.find(({ against }) => against);
  if (!example) return [];
  const { label, variable, feature, against } = example;
  const cost = `the ${costWord(fit.model)} of ${quoted(variable!)}`;
  const what = feature ? `what one unit of ${quoted(feature)} adds to ${cost}` : cost;
  return [`The line ${quoted(label)} is ${what}${against ? `, compared with ${quoted(against)}` : ""}.`];
}

/** How to read the numbers, given the names that have the size 1. */
export function scaleInWords(fit: FoundFit, units: readonly string[]): Sentence {
  const better = welcomeSign(fit) > 0 ? "higher" : "lower";
  return `The ${weightWord(fit)}s are scaled to give ${units.map(quoted).join(" or ")} the size 1, and ${better} is more welcome.`;
}

/** What the numbers of a table of ranges are. */
export function meaningOfRanges(fit: FoundFit, { per, kind }: Pick<CostRanges, "per" | "kind">): Sentence[] {
  return sentencesOf(scaleInWords(fit, [per]), kind && rangeKindInWords(fit, kind));
}

export function rangeKindInWords(fit: FoundFit, kind: NonNullable<CostRanges["kind"]>): Sentence {
  const word = weightWord(fit);
  return {
    exact: `The ranges are exact: any ${word}s that explain the same rows lie within them.`,
    likely: `The ranges take in all ${word}s that explain nearly as many rows, so they should hold the true ${word}s 95% of the time or more.`,
    confidence: "The ranges are 95% confidence intervals.",
  }[kind];
}

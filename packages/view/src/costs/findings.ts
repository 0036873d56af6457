// What the costs say, in the user's words. Each sentence holds throughout the ranges, and not only for the fitted values.
import { entry, type FoundFit } from "@quantile-io/core";
import { figure, listed } from "@quantile-io/core/internal";
import { type CostRanges, rankingChains } from "@quantile-io/geometry";
import { quoted, quotedList, type Sentence, sentencesOf } from "../words/sentences.js";
import { welcomeSign } from "./names.js";
import { type CostLine, costLines } from "./ranges.js";

const MOST_NAMES = 3;
const MOST_FEATURES = 2;
/** A ratio is worth quoting where its highest is at most this many times its lowest. */
const NARROW = 4;

export function findingsOf(fit: FoundFit, found: CostRanges): Sentence[] {
  const lines = costLines(fit, found);
  if (!fit.terms) return sentencesOf(ranking(fit, found), narrowestRatio(fit, lines, found.per));
  const effects = fit.terms.features.flatMap((feature) => effectOf(fit, feature, lines) ?? []);
  // An average slope holds nowhere in particular along a curve.
  const straight = lines.filter(({ name }) => entry(fit.curves, name) === undefined);
  return sentencesOf(directions(fit, straight), tradeOff(fit, straight, found.per), ...effects.slice(0, MOST_FEATURES));
}

/** 1 where a line is welcome throughout its range, -1 where it is unwelcome throughout, and otherwise 0. */
function settledSide(fit: FoundFit, { lowest, highest }: CostLine): number {
  return welcomeSign(fit) * (lowest !== null && lowest > 0 ? 1 : highest !== null && highest < 0 ? -1 : 0);
}

function ranking(fit: FoundFit, found: CostRanges): Sentence | undefined {
  const [chain] = rankingChains(found);
  if (!chain) return undefined;
  const [first, second, third] = chain.map(quoted);
  const more = third ? `, and ${second} at least as much as ${third}` : "";
  return `Unit for unit, ${first} ${verbOf(fit)} at least as much as ${second}${more}.`;
}

const verbOf = (fit: FoundFit): string => (welcomeSign(fit) > 0 ? "is worth" : "costs");

function span(low: number, high: number): string {
  return low === high ? figure(low, 5) : `${figure(low, 5)} to ${figure(high, 5)}`;
}

function narrowestRatio(fit: FoundFit, lines: readonly CostLine[], per: string): Sentence | undefined {
  if (lines.find(({ name }) => name === per)?.lowest !== 1) return undefined;
  const width = ({ lowest, highest }: CostLine): number =>
    lowest && highest && lowest > 0 ? highest / lowest : Infinity;
  const [line] = lines
    .filter((one) => one.name !== per && !one.against && width(one) <= NARROW)
    .sort((a, b) => width(a) - width(b));
  return (
    line &&
    `One unit of ${quoted(line.name)} ${verbOf(fit)} ${span(line.lowest!, line.highest!)} times as much as one of ${quoted(per)}.`
  );
}

const namesOn = (fit: FoundFit, lines: readonly CostLine[], side: number): string[] =>
  lines.filter((line) => settledSide(fit, line) === side).map(({ name, variable }) => variable ?? name);

function directions(fit: FoundFit, lines: readonly CostLine[]): Sentence | undefined {
  const attributes = lines.filter(({ variable }) => variable === undefined);
  const clauses = Object.entries({ less: -1, more: 1 }).flatMap(([word, side]) => {
    const names = namesOn(fit, attributes, side);
    return names.length > 0 ? `${word} of ${quotedList(names, MOST_NAMES)}` : [];
  });
  return clauses.length > 0 ? `The decisions favour ${clauses.join(", and ")}.` : undefined;
}

/** What the first attribute with a settled range is worth in the unit. */
function tradeOff(fit: FoundFit, lines: readonly CostLine[], per: string): Sentence | undefined {
  const attributes = lines.filter((line) => line.variable === undefined && settledSide(fit, line) !== 0);
  const unit = attributes.find(({ name }) => name === per);
  const line = attributes.find(({ name, rounded }) => name !== per && rounded);
  if (!unit || !line || line.lowest === null || line.highest === null) return undefined;
  const amount = `${line.lowest === line.highest ? "" : "about "}${figure(Math.abs(line.rounded!), 4)}`;
  const change = settledSide(fit, line) < 0 ? "less" : "more";
  const price = settledSide(fit, unit) < 0 ? `accept ${amount} more` : `give up ${amount}`;
  return `For one unit ${change} of ${quoted(line.name)}, they ${price} of ${quoted(per)}.`;
}

function effectOf(fit: FoundFit, feature: string, lines: readonly CostLine[]): Sentence | undefined {
  const slopes = lines.filter((line) => line.feature === feature && settledSide(fit, line) !== 0);
  if (slopes.length === 0) return undefined;
  const isYesOrNo = fit.observations.every(({ features }) => [0, 1].includes(entry(features, feature)!));
  const subject = isYesOrNo ? quoted(feature) : `A higher ${quoted(feature)}`;
  const size = ({ fitted }: CostLine): number => Math.abs(fitted ?? 0);
  const strongest = slopes.toSorted((a, b) => size(b) - size(a));
  const { variable, against } = strongest[0]!;
  if (against !== undefined) {
    const [from, to] = settledSide(fit, strongest[0]!) > 0 ? [against, variable!] : [variable!, against];
    return `${subject} moves choices from ${quoted(from)} to ${quoted(to)}.`;
  }
  const clauses = Object.entries({ more: 1, less: -1 }).flatMap(([word, side]) => {
    const names = namesOn(
      fit,
      strongest.filter((line) => line.against === undefined),
      side,
    );
    return names.length > 0 ? `${quotedList(names, MOST_NAMES)} ${word} welcome` : [];
  });
  return `${subject} makes ${listed(clauses)}.`;
}

// A curved cost in the user's words: what each variable would be with no limits, how its marginal cost moves, what the
// limits are worth, and what the rows leave open.

import {
  type CurvedCost,
  clusterFit,
  entry,
  type FoundFit,
  type LimitPrice,
  type Model,
  type Range,
} from "@quantile-io/core";
import { costWord, percent, signOf } from "@quantile-io/core/internal";
import { areToldByLine } from "../words/lines.js";
import { countOf, formatNumber } from "../words/numbers.js";
import { quoted, quotedList, type Sentence, sentencesOf } from "../words/sentences.js";
import type { Cell, Part } from "./part.js";

const MOST_NAMES = 4;
const MOST_LINES = 8;
const MOST_PRICES = 3;
const DIGITS = 3;
/** So many of a curved part's sentences explain its table. */
const EXPLAINING = 2;

export const isOpen = (range: Range | undefined): boolean => range?.lower === null && range.upper === null;

/** "3.1 to 3.4", or "open" where the rows do not settle it. */
export function rangeInWords(range: Range | undefined): Cell {
  if (!range) return null;
  const { lower, upper } = range;
  if (lower === null || upper === null) return "open";
  // Enough digits for the ends to differ.
  const digits = [DIGITS, DIGITS + 1].find((d) => formatNumber(lower, d) !== formatNumber(upper, d)) ?? DIGITS + 2;
  return `${formatNumber(lower, digits)} to ${formatNumber(upper, digits)}`;
}

/** A variable's amount with no limits, where its marginal cost is 0. */
export function idealOf(model: Model, { cost, curvature }: CurvedCost, name: string): number {
  return (-signOf(model) * cost[name]!) / curvature[name]!;
}

/** The variables that change most come first. */
export function curvedNames({ variables }: Model, { sizes, ranges }: CurvedCost): string[] {
  const names = variables.map(({ name }) => name);
  if (names.length <= MOST_LINES) return names;
  const open = (name: string): number => Number(isOpen(entry(ranges?.curvature, name)));
  return names.sort((a, b) => open(a) - open(b) || sizes[b]! - sizes[a]!);
}

export function curvedParts(fit: FoundFit): Part[] {
  const { curved, clusters = [] } = fit;
  if (!curved) return [];
  const own =
    clusters.length > 1
      ? clusters.map((_, c) => clusterPart(fit, c))
      : [curvedPart(fit, curved), pricesPart(fit, curved)];
  return [...own, setAsidePart(fit, curved)];
}

function clusterPart(fit: FoundFit, c: number): Part {
  const { share, curved } = fit.clusters![c]!;
  const { lead = [], sentences = [], facts, ...part } = curvedPart(clusterFit(fit, c), curved!);
  const title = `Cluster ${c + 1}, with a share of ${percent(share)}`;
  return {
    ...part,
    id: `curved-${c + 1}`,
    heading: title,
    // The columns are explained once.
    sentences: [`This is ${title.toLowerCase()}.`, ...sentences.slice(c === 0 ? 0 : EXPLAINING)],
    ...(c === 0 && { lead: [`The rows come from ${fit.clusters!.length} decision makers.`, ...lead], facts }),
  };
}

function curvedPart(fit: FoundFit, curved: CurvedCost): Part {
  const { model } = fit;
  const [word, gains] = [costWord(model), model.sense === "maximize"];
  const { ranges, errorShare } = curved;
  const unless = (range: Range | undefined, value: number): Cell => (isOpen(range) ? "open" : value);
  const rows = curvedNames(model, curved).map((name): Cell[] => [
    name,
    entry(curved.decision ?? undefined, name) ?? null,
    unless(entry(ranges?.ideal, name), idealOf(model, curved, name)),
    curved.cost[name]!,
    unless(entry(ranges?.curvature, name), curved.curvature[name]!),
  ]);
  const header = ["variable", "best", "with no limits", "first unit", gains ? "falls by" : "rises by"];
  const hasIdeals = rows.some((row) => row[2] !== "open");
  const kept = <T>(cells: readonly T[]): T[] => cells.filter((_, at) => at !== 2 || hasIdeals);
  return {
    id: "curved",
    heading: `How the ${word}s bend`,
    lead: sentencesOf(
      `The ${word} is curved: each further unit ${gains ? "earns less" : "costs more"} than the one before.`,
      errorShare !== undefined &&
        `On rows that it did not see, that lowers the error of a linear ${word} by ${percent(Math.min(0.99, 1 - errorShare))}.`,
    ),
    table: { header: kept(header), rows: rows.map(kept) },
    sentences: sentencesOf(
      `The last two columns give what the first unit ${gains ? "earns" : "costs"}${fit.terms ? " in the average row" : ""}, and by how much that ${gains ? "falls" : "rises"} with each further one.`,
      scaleOf(fit, curved),
      ...weightsInWords(fit, curved),
      ...whatIsOpen(fit, curved),
    ),
    facts: [["Method", `A curved ${word}, fitted so that each row's best decision lies near its record`]],
    replaces: ["cost", "account", "decision", "limits", "rows", "stability"],
  };
}

export function scaleOf({ model, costLimits = [] }: FoundFit, { measuredIn }: CurvedCost): Sentence {
  const words = `${costWord(model)}s`;
  if (measuredIn !== undefined) return `The ${words} are in the unit of ${quoted(measuredIn)}.`;
  return costLimits.some(({ lower, upper }) => lower || upper)
    ? `The ${words} are on the scale of the cost limits.`
    : `Only the ratios of the ${words} have a meaning.`;
}

function weightsInWords(
  { model }: FoundFit,
  { weights = {}, slopes = {}, curvature, ranges, measuredIn }: CurvedCost,
): Sentence[] {
  const others = Object.entries(weights).filter(
    ([name]) => name !== measuredIn && !isOpen(entry(ranges?.weights, name)),
  );
  const worth = others
    .slice(0, MOST_NAMES)
    .map(([name, weight]) => `${quoted(name)} has the weight ${formatNumber(weight, DIGITS)}`);
  const moves = Object.entries(slopes).flatMap(([feature, byVariable]) => {
    const clear = Object.entries(byVariable).flatMap(([name, slope]) => {
      const { lower = null, upper = null } = entry(ranges?.weights, `${name}.${feature}`) ?? {};
      const move = (-signOf(model) * slope) / curvature[name]!;
      return lower !== null && upper !== null && lower * upper > 0 ? { name, move } : [];
    });
    const [most] = clear.sort((a, b) => Math.abs(b.move) - Math.abs(a.move));
    if (!most) return [];
    return `With no limits, one more of ${quoted(feature)} would ${most.move > 0 ? "raise" : "lower"} ${quoted(most.name)} by ${formatNumber(Math.abs(most.move), DIGITS)}.`;
  });
  return sentencesOf(worth.length > 0 && `Among the attributes, ${worth.join(", and ")}.`, ...moves.slice(0, 2));
}

export function whatIsOpen({ model }: FoundFit, { ranges, resting = [] }: CurvedCost): Sentence[] {
  const word = costWord(model);
  if (!ranges) return ["No ranges were measured, since the model is large or the time ran out."];
  const still = new Set(resting);
  const moving = model.variables.map(({ name }) => name).filter((name) => !still.has(name));
  const levels = moving.filter((name) => isOpen(entry(ranges.ideal, name)));
  const bends = moving.filter((name) => isOpen(entry(ranges.curvature, name)));
  const one = resting.length === 1;
  return sentencesOf(
    resting.length > 0 &&
      `${quotedList(resting, MOST_NAMES)} never ${one ? "leaves its" : "leave their"} bound, so the rows show only that it does not pay to, and not by how much.`,
    levels.length > 0 &&
      (levels.length === moving.length
        ? `The rows settle how the ${word}s compare, and not their level, so they cannot say what would be chosen with no limits.`
        : `The rows cannot say what ${quotedList(levels, MOST_NAMES)} would be with no limits.`),
    bends.length > 0 && `They also leave open how the ${word} of ${quotedList(bends, MOST_NAMES)} bends.`,
  );
}

export const limitName = ({ kind, name, side }: LimitPrice): string =>
  kind === "row" ? name : `${name}.${side === "both" ? "upper" : side}`;

function pricesPart({ model }: FoundFit, { prices }: CurvedCost): Part {
  const known = prices.filter(({ range }) => !isOpen(range)).slice(0, MOST_PRICES);
  const verb = model.sense === "maximize" ? ["earns", "loses"] : ["saves", "costs"];
  const inWords = (price: LimitPrice): Sentence =>
    `${quoted(limitName(price))} binds in ${percent(price.share)} of the rows, where one more unit typically ${verb[Number(price.worth < 0)]} ${formatNumber(Math.abs(price.worth), DIGITS)}.`;
  return { id: "prices", heading: "What the limits are worth", sentences: known.map(inWords) };
}

function setAsidePart(fit: FoundFit, { outliers }: CurvedCost): Part {
  const { observations } = fit;
  const byLine = areToldByLine(fit);
  const shown = outliers.slice(0, MOST_LINES).map((k) => (byLine ? observations[k]!.line! : k + 1));
  const more = outliers.length > shown.length ? ` and ${formatNumber(outliers.length - shown.length)} more` : "";
  const one = outliers.length === 1;
  const sentence =
    outliers.length === 0
      ? "No row was set aside as an outlier."
      : `${countOf(outliers.length, "row")} of ${formatNumber(observations.length)} ${one ? "lies far from its prediction and was" : "lie far from their predictions and were"} set aside: ${byLine ? "line" : "row"}${one ? "" : "s"} ${shown.join(", ")}${more}.`;
  return { id: "recorded", heading: "Predicted and recorded amounts", sentences: [sentence] };
}

import { allWeights, type ByName, entry, type FoundFit } from "@quantile-io/core";
import { type CostRanges, medianDecision, readableRanges } from "@quantile-io/geometry";
import { countOf, formatNumber } from "../terminal/numbers.js";
import { table } from "../terminal/table.js";
import { listOf } from "../terminal/text.js";
import { chainsOf, meaningOf, rangeCells, rangesTable } from "./costs.js";
import { costWord, paragraph } from "./verdict.js";

const MOST_NAMES = 12;
const MOST_CHAINS = 2;

/** The names that a summary has room for, and the data's median of each variable. */
export interface Shortlist {
  readonly names: readonly string[];
  readonly medians: ByName;
}

/** All names of a short model. A long one shows its largest amounts, and weights come before constants and slopes. */
export function shortlistOf(fit: FoundFit): Shortlist {
  if (fit.terms) return { names: Object.keys(allWeights(fit)).slice(0, MOST_NAMES), medians: {} };
  const medians = medianDecision(fit.observations);
  const names = fit.model.variables.map(({ name }) => name);
  if (names.length <= MOST_NAMES) return { names, medians };
  // Unobserved variables, such as a writer's range variables, must not crowd out the user's own.
  const amounts = new Map(Object.keys(medians).map((name) => [name, amountOf(fit, medians, name)]));
  const ranked = [...amounts.keys()].sort((a, b) => amounts.get(b)! - amounts.get(a)!);
  return { names: ranked.slice(0, MOST_NAMES).filter((name, at) => at < 3 || amounts.get(name)! > 0), medians };
}

function amountOf({ decision }: FoundFit, medians: ByName, name: string): number {
  return Math.max(Math.abs(entry(decision ?? undefined, name) ?? 0), Math.abs(entry(medians, name) ?? 0));
}

/** Up to `most` costs or weights with their ranges, and the decision beside the data's median. */
export function costAndDecision(
  fit: FoundFit,
  shortlist: Shortlist,
  ranges: CostRanges | undefined,
  most: number,
): string {
  const total = Object.keys(allWeights(fit)).length;
  const first = shortlist.names.slice(0, total <= most + 1 ? total : most);
  const names = !ranges || first.includes(ranges.per) ? first : first.with(-1, ranges.per);
  const ranged = ranges && names.every((name) => entry(ranges.ranges, name)) ? ranges : undefined;
  const lines = [fit.terms ? weightsTable(fit, names, ranged) : variablesTable(fit, { ...shortlist, names }, ranged)];
  // Weights that the data cannot tell apart have no range, unless it is that of their differences.
  const open = new Set(Object.keys(ranged?.differences ?? {}).length > 0 ? [] : fit.confounded?.flat());
  const rest = Object.keys(allWeights(fit)).filter((name) => !names.includes(name) && !open.has(name)).length;
  if (rest > 0) {
    lines.push(`  and ${countOf(rest, fit.terms ? "more weight" : "more variable")}; qio costs ranges them all`);
  }

  const word = costWord(fit);
  const sentences = ranged
    ? [
        meaningOf(fit.terms || hasEnds(ranged) ? ranged : { ...ranged, basis: "none" }, fit),
        ...rankingsInBrief(ranged),
        ...ranged.notes,
      ]
    : [
        `A ${word === "cost" ? "lower" : "higher"} ${word} is more welcome. Others fit as well; qio costs gives their ranges.`,
      ];
  if (!fit.terms) {
    if (fit.decision === null) sentences.push(`The model file's own limits give this ${word} no best decision.`);
    else if (fit.observations.some(({ limits }) => limits))
      sentences.push("The decision is for the model file's limits.");
  }
  return [...lines, paragraph(sentences)].join("\n");
}

/** Without a range, no more than the first digit can be taken as known. */
const unranged = (value: number): string => formatNumber(Number(value.toPrecision(1)));

function weightsTable(fit: FoundFit, names: readonly string[], ranges: CostRanges | undefined): string {
  if (ranges)
    return rangesTable(
      fit,
      ranges,
      readableRanges(fit, ranges).filter(({ name }) => names.includes(name)),
    );
  const weights = allWeights(fit);
  return table(
    ["name", "weight"],
    names.map((name) => [name, unranged(entry(weights, name)!)]),
  );
}

function hasEnds({ ranges, per }: CostRanges): boolean {
  return Object.entries(ranges).some(([name, { lowest, highest }]) => name !== per && (lowest ?? highest) !== null);
}

function variablesTable(fit: FoundFit, { names, medians }: Shortlist, found: CostRanges | undefined): string {
  const ends = found !== undefined && hasEnds(found);
  const ranges = new Map(found ? readableRanges(fit, found).map((range) => [range.name, range]) : []);
  const rows = names.map((name) => [
    name,
    ...(found ? rangeCells(ranges.get(name)!).slice(0, ends ? 3 : 1) : [unranged(entry(fit.cost, name)!)]),
    entry(fit.decision ?? undefined, name) ?? null,
    entry(medians, name) ?? null,
  ]);
  return table(
    ["variable", costWord(fit), ...(ends ? ["lowest", "highest"] : []), "best decision", "data's median"],
    rows,
  );
}

function rankingsInBrief(ranges: CostRanges): string[] {
  const chains = chainsOf(ranges);
  return chains.length === 0 ? [] : [`They always rank as ${listOf(chains.slice(0, MOST_CHAINS))}.`];
}

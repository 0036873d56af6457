import { allWeights, type ByName, entry, type FoundFit } from "@quantile-io/core";
import { costWord, weightWord } from "@quantile-io/core/internal";
import type { CostRanges } from "@quantile-io/geometry";
import { type CostLine, costLines, countOf, formatNumber, keyTo, meaningOfRanges } from "@quantile-io/view/internal";
import { table } from "../terminal/table.js";
import { paragraph } from "../terminal/text.js";
import { rangeCells, rangesTable } from "./costs.js";

/** The names that a summary has room for, the most important first, and the data's median of each variable. */
export interface Shortlist {
  readonly names: readonly string[];
  readonly medians: ByName;
}

/** Up to `most` costs or weights with their ranges, and the decision beside the data's median. */
export function costAndDecision(
  fit: FoundFit,
  shortlist: Shortlist,
  ranges: CostRanges | undefined,
  most: number,
): string {
  const all = Object.keys(allWeights(fit));
  const first = shortlist.names.slice(0, all.length <= most + 1 ? all.length : most);
  // The unit gives the others their meaning, so it takes the place of the least important.
  const isRanged = (name: string): boolean => entry(ranges?.ranges, name) !== undefined;
  const chosen = new Set(
    ranges && isRanged(ranges.per) && !first.includes(ranges.per) ? first.with(-1, ranges.per) : first,
  );
  const names = all.filter((name) => chosen.has(name));
  const ranged = names.every(isRanged) ? ranges : undefined;
  const lines = (ranged ? costLines(fit, ranged) : [])
    .filter(({ name }) => chosen.has(name))
    .sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
  const basis = ranged && (fit.terms || hasEnds(ranged)) ? ranged.basis : "none";
  const figures = !fit.terms
    ? variablesTable(fit, { ...shortlist, names }, lines, basis !== "none")
    : ranged
      ? rangesTable(fit, ranged, lines)
      : table(
          ["name", "weight"],
          names.map((name) => [name, unranged(entry(allWeights(fit), name)!)]),
        );

  // Weights that the data cannot tell apart have no range, unless it is that of their differences.
  const open = new Set(Object.keys(ranged?.differences ?? {}).length > 0 ? [] : fit.confounded?.flat());
  const rest = all.filter((name) => !chosen.has(name) && !open.has(name)).length;
  const more = `  and ${countOf(rest, fit.terms ? "more weight" : "more variable")}; qio costs ranges them all`;
  const better = costWord(fit.model) === "cost" ? "lower" : "higher";
  const sentences = ranged
    ? [...meaningOfRanges(fit, basis === "none" ? { per: ranged.per } : ranged), ...keyTo(fit, lines), ...ranged.notes]
    : [`A ${better} ${weightWord(fit)} is more welcome. Others fit as well; qio costs gives their ranges.`];
  return [figures, ...(rest > 0 ? [more] : []), paragraph([...sentences, ...aboutDecision(fit)])].join("\n");
}

function aboutDecision({ terms, decision, model, observations }: FoundFit): string[] {
  if (terms) return [];
  if (decision === null) return [`The model file's own limits give this ${costWord(model)} no best decision.`];
  return observations.some(({ limits }) => limits) ? ["The decision is for the model file's limits."] : [];
}

/** Without a range, no more than the first digit can be taken as known. */
const unranged = (value: number): string => formatNumber(Number(value.toPrecision(1)));

function hasEnds({ ranges, per }: CostRanges): boolean {
  return Object.entries(ranges).some(([name, { lowest, highest }]) => name !== per && (lowest ?? highest) !== null);
}

function variablesTable(
  fit: FoundFit,
  { names, medians }: Shortlist,
  lines: readonly CostLine[],
  ends: boolean,
): string {
  const rows = names.map((name) => {
    const line = lines.find((one) => one.name === name);
    const cost = line ? rangeCells(line) : [lines.length > 0 ? null : unranged(entry(fit.cost, name)!), null, null];
    const amounts = [fit.decision ?? undefined, medians].map((values) => entry(values, name) ?? null);
    return [line?.label ?? name, ...cost.slice(0, ends ? 3 : 1), ...amounts];
  });
  return table(
    ["variable", costWord(fit.model), ...(ends ? ["lowest", "highest"] : []), "best decision", "data's median"],
    rows,
  );
}

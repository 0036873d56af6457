// All that the rows settle about a curved cost, with its ranges.
import { allWeights, type CurvedCost, entry, type FoundFit } from "@quantile-io/core";
import { costWord, percent } from "@quantile-io/core/internal";
import { curvedNames, idealOf, isOpen, limitName, rangeInWords, scaleOf, whatIsOpen } from "../parts/curved.js";
import { learnedLimitsPart } from "../parts/learned-limits.js";
import type { Cell, Part } from "../parts/part.js";

export function curvedCostParts(fit: FoundFit, curved: CurvedCost): Part[] {
  const { model, terms } = fit;
  const { ranges } = curved;
  const [word, gains] = [costWord(model), model.sense === "maximize"];
  const names = curvedNames(model, curved);
  const ranged = (part: keyof NonNullable<typeof ranges>, name: string, value: number): Cell[] => {
    const range = entry(ranges?.[part], name);
    return [isOpen(range) && part !== "cost" ? null : value, rangeInWords(range)];
  };
  const margins: Part = {
    id: "margins",
    heading: `Marginal ${word}s`,
    table: {
      header: ["variable", "first unit", "95% range", gains ? "falls by" : "rises by", "95% range"],
      rows: names.map((name) => [
        name,
        ...ranged("cost", name, curved.cost[name]!),
        ...ranged("curvature", name, curved.curvature[name]!),
      ]),
    },
    sentences: [
      `This is what each variable's first unit ${gains ? "earns" : "costs"}${terms ? " in the average row" : ""}, and by how much that ${gains ? "falls" : "rises"} with each further one.`,
      scaleOf(fit, curved),
      ...whatIsOpen(fit, curved),
    ],
  };
  const settled = names.filter((name) => !isOpen(entry(ranges?.ideal, name)));
  const ideals: Part = {
    id: "ideals",
    heading: "With no limits",
    table: {
      header: ["variable", "with no limits", "95% range"],
      rows: settled.map((name) => [name, ...ranged("ideal", name, idealOf(model, curved, name))]),
    },
  };
  const varying = Object.entries(terms ? allWeights(curved) : {}).filter(
    ([name]) => entry(curved.constants, name) === undefined,
  );
  const weights: Part = {
    id: "weights",
    heading: "Weights",
    table: {
      header: ["weight", "value", "95% range"],
      rows: varying.map(([name, value]) => [name, ...ranged("weights", name, value)]),
    },
  };
  const prices: Part = {
    id: "prices",
    heading: "What the limits are worth",
    table: {
      header: ["limit", "binds in", "worth", "95% range"],
      rows: curved.prices.map((price) => [
        limitName(price),
        percent(price.share),
        isOpen(price.range) ? null : price.worth,
        rangeInWords(price.range),
      ]),
    },
    sentences: [
      `A limit's worth is what raising it by one unit ${gains ? "earns" : "saves"}, in a typical row in which it binds.`,
    ],
  };
  const parts = [margins, ideals, weights, prices, learnedLimitsPart(fit)];
  return parts.filter((part): part is Part => (part?.table?.rows.length ?? 0) > 0);
}

import type { Fit, FoundFit } from "@quantile-io/core";
import { costWord } from "@quantile-io/core/internal";
import { barsOf } from "../charts/bars.js";
import { stripsOf } from "../charts/strips.js";
import { type Content, markup } from "../markup.js";
import { costText, counted, digitsFor, numeral, percent } from "../numbers.js";
import { byAmount, type VariableFacts } from "../variables.js";
import { folded, named, type Section, table } from "./section.js";

const MOST_DRAWN = 15;
/** From this share of variables that are 0 or 1, the chart is of those alone. */
const MOSTLY_BINARY = 0.75;
const OTHER_LIMITS =
  "It is the best under the model's own limits. The rows had other limits, so it need not lie among them.";

export function decisionSection(fit: Fit, variables: readonly VariableFacts[]): Section {
  const found = "cost" in fit ? fit : undefined;
  const heading = found?.decision ? "The best decision against the data" : "The recorded decisions";
  const binary = variables.filter(({ chosen }) => chosen !== undefined);
  const areChoices = found?.integer && binary.length >= MOSTLY_BINARY * variables.length;
  return {
    id: "decision",
    heading,
    ...(areChoices ? choices(found, binary) : amounts(found, variables, heading)),
    after: folded(`Table of ${counted(variables.length, "variable")}`, variablesTable(found, variables)),
  };
}

function choices(fit: FoundFit, binary: readonly VariableFacts[]): Pick<Section, "text" | "figure"> {
  const bars = binary
    .toSorted((a, b) => b.chosen! - a.chosen!)
    .slice(0, MOST_DRAWN)
    .map(({ name, chosen, decision }) => ({
      name,
      value: chosen!,
      text: `${decision === 1 ? "best, " : ""}${percent(chosen!)}`,
    }));
  const marked = fit.decision && `“Best” marks the decision of the fitted ${costWord(fit.model)}s.`;
  return {
    text: markup`<p>Each bar is the share of the rows that chose it. ${marked} ${marked && fit.observations.some(({ limits }) => limits) && OTHER_LIMITS}</p>`,
    figure: {
      name: "decision",
      chart: barsOf("Share of the rows that chose each", bars),
      caption: bars.length < binary.length && `These are the ${bars.length} commonest of ${numeral(binary.length)}.`,
    },
  };
}

function amounts(
  fit: FoundFit | undefined,
  variables: readonly VariableFacts[],
  title: string,
): Pick<Section, "text" | "figure"> {
  const shown = variables.length > MOST_DRAWN ? byAmount(variables).slice(0, MOST_DRAWN) : variables;
  const strips = shown.map(({ name, spread, decision }) => ({ name, spread, marker: decision }));
  const selection =
    shown.length < variables.length &&
    ` These are the ${shown.length} with the largest amounts, out of ${numeral(variables.length)}.`;
  return {
    text: markup`<p>${fit ? stripsInWords(fit) : "Each bar is the range of what the rows recorded."}</p>`,
    figure: {
      name: "decision",
      chart: stripsOf(title, "Best decision", strips),
      caption: ["Each variable has its own scale.", selection],
    },
  };
}

function stripsInWords({ model, decision, dimension, observations }: FoundFit): string {
  const fitted = `the fitted ${costWord(model)}s`;
  if (!decision) return `Under the model's own limits ${fitted} have no best decision, so only the rows are shown.`;
  return [
    `The diamond is the best decision under ${fitted}, and the bar is what the rows recorded.`,
    ...(dimension > 0 ? ["Of the equally good decisions, this one is nearest the data."] : []),
    observations.some(({ limits }) => limits)
      ? OTHER_LIMITS
      : "A diamond far from its bar marks a variable that the fit explains poorly.",
  ].join(" ");
}

function variablesTable(fit: FoundFit | undefined, variables: readonly VariableFacts[]): Content {
  const amount = (value: number | undefined, { spread }: VariableFacts): string | undefined =>
    value === undefined ? undefined : numeral(value, Math.max(4, spread ? digitsFor(spread[0], spread[4]) : 0));
  return table(variables, [
    { header: "Variable", cell: ({ name }) => named(name) },
    fit !== undefined && {
      header: `Central ${costWord(fit.model)}`,
      numeric: true,
      cell: ({ cost }) => costText(cost!),
    },
    fit !== undefined && { header: "Best decision", numeric: true, cell: (item) => amount(item.decision, item) },
    fit?.noise !== undefined && {
      header: "Noise",
      numeric: true,
      spare: true,
      cell: ({ name }) => (Object.hasOwn(fit.noise!, name) ? numeral(fit.noise![name]!, 2) : null),
    },
    { header: "Median row", numeric: true, cell: (item) => amount(item.spread?.[2], item) },
  ]);
}

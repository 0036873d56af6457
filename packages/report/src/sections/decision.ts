import type { Fit } from "@quantile-io/core";
import { stripsOf } from "../charts/strips.js";
import { markup } from "../markup.js";
import { counted, digitsFor, numeral } from "../numbers.js";
import { byAmount, type VariableFacts } from "../variables.js";
import { costText } from "./cost.js";
import { costWord, folded, named, type Section, table } from "./section.js";

const MOST_STRIPS = 15;

export function decisionSection(fit: Fit, variables: readonly VariableFacts[]): Section {
  const found = "cost" in fit ? fit : undefined;
  const word = costWord(fit.model);
  const shown = variables.length > MOST_STRIPS ? byAmount(variables).slice(0, MOST_STRIPS) : variables;
  const heading = found?.decision ? "The best decision against the data" : "The recorded decisions";

  const sentences: string[] = [];
  if (found?.decision) {
    sentences.push(
      `The diamond is the best decision under the fitted ${word}s, and the bar is what the rows recorded.`,
    );
    if (found.dimension > 0) sentences.push("Of the equally good decisions, this one is nearest the data.");
    sentences.push(
      fit.observations.some(({ limits }) => limits)
        ? "It is the best under the model's own limits. The rows had other limits, so it need not lie among them."
        : "A diamond far from its bar marks a variable that the fit explains poorly.",
    );
  } else if (found)
    sentences.push(
      `Under the model's own limits the fitted ${word}s have no best decision, so only the rows are shown.`,
    );
  else sentences.push("Each bar is the range of what the rows recorded.");

  const strips = shown.map(({ name, spread, decision }) => ({ name, spread, marker: decision }));
  const selection =
    shown.length < variables.length &&
    ` These are the ${shown.length} with the largest amounts, out of ${numeral(variables.length)}.`;
  const amount = (value: number | undefined, { spread }: VariableFacts): string | undefined =>
    value === undefined ? undefined : numeral(value, Math.max(4, spread ? digitsFor(spread[0], spread[4]) : 0));
  const figures = table(variables, [
    { header: "Variable", cell: ({ name }) => named(name) },
    found !== undefined && { header: `Central ${word}`, numeric: true, cell: ({ cost }) => costText(cost!) },
    found !== undefined && { header: "Best decision", numeric: true, cell: (item) => amount(item.decision, item) },
    found?.noise !== undefined && {
      header: "Noise",
      numeric: true,
      spare: true,
      cell: ({ name }) => (Object.hasOwn(found.noise!, name) ? numeral(found.noise![name]!, 2) : null),
    },
    { header: "Median row", numeric: true, cell: (item) => amount(item.spread?.[2], item) },
  ]);
  return {
    id: "decision",
    heading,
    text: markup`<p>${sentences.join(" ")}</p>`,
    figure: {
      name: "decision",
      chart: stripsOf(heading, "Best decision", strips),
      caption: ["Each variable has its own scale.", selection],
    },
    after: folded(`Table of ${counted(variables.length, "variable")}`, figures),
  };
}

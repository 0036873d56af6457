import type { FoundFit } from "@quantile-io/core";
import { costWord } from "@quantile-io/core/internal";
import { type Note, quickStability, type Stability } from "@quantile-io/stability";
import { formatNumber, formatTau } from "@quantile-io/view/internal";
import { wrap } from "../terminal/text.js";

/** The measures that cost nothing, for the summary of a fit. */
export function summariseTrust(fit: FoundFit): string {
  const { tau, forward, margin, notes } = quickStability(fit);
  const word = costWord(fit.model);
  const least = notes.margin.label === "exact" ? "" : "at least ";
  const judged = tau === fit.tau ? "" : ", judged at twice tau";
  const shift =
    margin > 0
      ? `it takes a total shift of ${least}${formatNumber(margin)} in the rows to lose this ${word}${judged}`
      : `the slightest shift in the rows can lose this ${word}${judged}`;
  const reach = forward ? `, and its best decision is within ${formatNumber(forward)} of every row that fits` : "";
  return wrap(`Stability: ${shift}${reach}. See qio stability for more.`);
}

export function summariseStability(result: Stability, { terms, integer }: FoundFit): string {
  const { notes, stopped } = result;
  const entry = (name: keyof Stability["notes"], value: number | null | undefined): string[] => {
    const note: Note | undefined = notes[name];
    if (!note) return [];
    const figure = typeof value === "number" ? `${formatNumber(value)} (${note.label})` : note.label;
    return [`  ${name.padEnd(17)}${figure}\n${wrap(note.explanation, "    ")}`];
  };
  const forward = [
    "How far a best decision can be from the data. Smaller is better.",
    ...entry("forward", result.forward),
    ...entry("forwardBound", result.forwardBound),
    ...entry("forwardEstimate", result.forwardEstimate),
  ];
  const inverse = [
    `How far the data must shift to change the answer, at tau = ${formatTau(result.tau)}. Larger is better.`,
    ...entry("margin", result.margin),
    ...entry("inverseBound", result.inverseBound),
    ...entry("inverseEstimate", result.inverseEstimate),
  ];
  const closing = [notes.tau.explanation];
  if (stopped === "time-limit") closing.push("The time ran out on a measure; allow more with --time-limit.");
  if (terms || integer) closing.push("For a fit like this one, qio costs and qio predict --samples say more.");
  else if (!notes.inverseEstimate) closing.push("--estimate adds two random experiments.");
  return [forward.join("\n"), inverse.join("\n"), wrap(closing.join(" "))].join("\n\n");
}

import type { FoundFit } from "@quantile-io/core";
import { costWord } from "@quantile-io/core/internal";
import type { Note, Stability } from "@quantile-io/stability";
import { type Markup, markup } from "../markup.js";
import { counted, numeral } from "../numbers.js";
import type { Section } from "./section.js";

const WITHOUT_VALUE: Partial<Record<Note["label"], string>> = { unbounded: "No limit", undefined: "Not defined" };
const SIGNS: Partial<Record<Note["label"], string>> = { "lower bound": "≥ ", "upper bound": "≤ " };

export function stabilitySection(fit: FoundFit, { tau, forward, margin, inverseBound, notes }: Stability): Section {
  const word = costWord(fit.model);
  const toLose = fit.observations.length - fit.quorum + 1;
  const card = (question: string, term: string, value: number | null, { label, explanation }: Note): Markup => {
    const shown = value === null ? (WITHOUT_VALUE[label] ?? "Not known") : `${SIGNS[label] ?? ""}${numeral(value)}`;
    return markup`<div><dt>${question}<small>${term}</small></dt><dd class="value"><b>${shown}</b>${value !== null && markup`<span class="tag">${label}</span>`}</dd><dd>${explanation.replaceAll("cost", word).replace(/\btau\b/g, "tolerance")}</dd></div>`;
  };
  const rowsToLose = counted(toLose, "row");
  const each =
    toLose > 1 && margin > 0 ? ` That is ${numeral(margin / toLose, 3)} on average, over ${rowsToLose}.` : "";
  return {
    id: "trust",
    heading: "How stable it is",
    text: markup`<p>These figures are in the units of the distances above. A shift is added up over all the rows that move. The fit is lost once ${rowsToLose} ${toLose === 1 ? "is" : "are"} beyond the tolerance${tau === fit.tau ? "" : `, which is taken here as ${numeral(tau)}. That is twice the fit's own, since a tolerance taken from the data has no room to spare`}.</p>`,
    after: markup`<dl class="measures">${[
      card(
        "How far can a best decision be from the rows that fit?",
        "Forward stability. Smaller is better.",
        forward,
        notes.forward,
      ),
      card(`How much must the data shift to lose these ${word}s?`, "Margin. Larger is better.", margin, {
        ...notes.margin,
        explanation: notes.margin.explanation + each,
      }),
      card(
        `How much must it shift to lose all the ${word}s that fit?`,
        "Inverse stability. Larger is better.",
        inverseBound,
        notes.inverseBound,
      ),
    ]}</dl>`,
  };
}

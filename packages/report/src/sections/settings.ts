import type { FitView } from "@quantile-io/view/internal";
import { markup } from "../markup.js";
import { type Section, sentence } from "./section.js";

export function settingsSection({ facts }: Pick<FitView, "facts">): Section {
  return {
    id: "settings",
    heading: "How this was made",
    text: markup`<dl class="facts">${facts.map(([term, text]) => markup`<dt>${term}</dt><dd>${sentence(text)}</dd>`)}</dl>`,
  };
}

import type { ByName, FoundFit } from "@quantile-io/core";
import { costWord } from "@quantile-io/core/internal";
import type { Rows } from "@quantile-io/view/internal";
import { regionChart } from "../charts/region.js";
import { markup } from "../markup.js";
import type { Section } from "./section.js";

/** `edges` span the cone of costs that fit. */
export function regionSection(fit: FoundFit, rows: Rows, edges: readonly ByName[]): Section {
  const word = costWord(fit.model);
  const arrow =
    fit.decision && ` The arrow points the way that the fitted ${word}s push the decision, until the limits stop it.`;
  const fan = fit.decision && edges.length > 1 && " Any direction inside the fan explains the rows as well.";
  const caption = [
    rows.ownLimits && "The area is for the model's own limits; the rows had others. ",
    fit.observations.some(({ values }) => Object.values(values).filter((value) => value !== null).length < 2) &&
      "Rows with an unobserved value are not drawn.",
  ].filter(Boolean);
  return {
    id: "region",
    heading: "The whole picture",
    text: markup`<p>With two variables, everything can be drawn. The grey area holds the decisions that the limits allow.${arrow}${fan}</p>`,
    figure: { name: "region", chart: regionChart(fit, rows, edges), caption: caption.join("") },
  };
}

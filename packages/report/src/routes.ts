import type { RoutesFit } from "@quantile-io/core";
import { measureCosts, routesLeadOf, routesViewOf } from "@quantile-io/view/internal";
import { type Markup, markup } from "./markup.js";
import type { Measuring } from "./measurements.js";
import { warnings } from "./sections/answer.js";
import { clusterSections } from "./sections/clusters.js";
import { costSection, namesToDraw } from "./sections/cost.js";
import { partSections } from "./sections/parts.js";
import { paragraph, type Section } from "./sections/section.js";
import { verdictBox } from "./sections/verdict.js";

/** The top of the page and its sections, for a fit of routes. */
export async function explainRoutes(
  fit: RoutesFit,
  measuring: Measuring,
): Promise<{ top: Markup; sections: Section[] }> {
  const view = routesViewOf(fit);
  const { weights, parts, detours, busiest } = view;
  const costs = await measureCosts(weights, { ...measuring, names: namesToDraw(weights) });
  return {
    top: markup`${[paragraph(view.cutShort, "warning"), verdictBox(fit), paragraph(routesLeadOf(view, costs), "lead"), paragraph(view.account), warnings(fit)]}`,
    sections: [
      ...(costs.kind === "one"
        ? [costSection(weights, costs.ranges, null)]
        : clusterSections(weights, costs.comparison)),
      ...partSections({ fit: weights, parts: [...parts, detours, busiest] }),
    ],
  };
}

import type { RoutesFit } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import {
  type Costs,
  costLines,
  leadingNames,
  meaningOfRanges,
  measureCosts,
  type RoutesView,
  routesLeadOf,
  routesViewOf,
  verdictInWords,
} from "@quantile-io/view/internal";
import { summariseClusters } from "../summaries/clusters.js";
import { rangesTable } from "../summaries/costs.js";
import { summarisePart } from "../summaries/part.js";
import { paragraph } from "../terminal/text.js";

const MOST_NAMES = 10;
const MOST_TRIPS = 3;
/** In seconds, for the ranges. `qio costs` takes longer over them. */
const TIME_LIMIT = 2.5;

/** A fit of routes on one screen. */
export async function summariseRoutes(fit: RoutesFit, solver: Solver): Promise<string> {
  const view = routesViewOf(fit);
  const names = leadingNames(view.weights, {}, MOST_NAMES);
  const costs = await measureCosts(view.weights, { solver, names, clock: new Clock(TIME_LIMIT) });
  const { table, ...detours } = view.detours;
  return [
    ...[view.cutShort, verdictInWords(fit), routesLeadOf(view, costs), view.account].map((sentences) =>
      paragraph(sentences),
    ),
    summariseWeights(view, costs),
    ...view.parts.map((part) => summarisePart(part, MOST_NAMES)),
    table && summarisePart({ ...detours, table: { ...table, rows: table.rows.slice(0, MOST_TRIPS) } }),
  ]
    .filter(Boolean)
    .join("\n\n");
}

function summariseWeights({ weights }: RoutesView, costs: Costs): string | undefined {
  if (costs.kind === "clusters") return summariseClusters(weights, costs.comparison, MOST_NAMES);
  const lines = costLines(weights, costs.ranges);
  if (lines.length <= 1) return undefined;
  return `${rangesTable(weights, costs.ranges, lines)}\n${paragraph(meaningOfRanges(weights, costs.ranges))}`;
}

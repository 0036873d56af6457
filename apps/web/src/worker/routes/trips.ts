// A fit's trips as a grid, with the cheapest route wherever a trip left it.
import { predictRoutes } from "@quantile-io/algorithms";
import type { FittedTrip, RoutesFit } from "@quantile-io/core";
import { percent } from "@quantile-io/report";
import { NEARLY_CHEAPEST } from "@quantile-io/view/internal";
import { routeInWords } from "../../words.js";
import { clusterColumns, clusterFacet, labelColumns } from "../condition-columns.js";
import { type Cell, Grid, type GridColumn, type GridQuery, textColumn } from "../grid.js";
import type { Context } from "../messages.js";
import { type Oddness, TOO_OLD } from "../oddness/measure.js";
import type { RowsPage } from "../pages.js";

const GRADES = {
  cheapest: { tag: "Cheapest", tone: "fits" },
  near: { tag: "Slight detour", tone: "near" },
  detour: { tag: "Detour", tone: "outlier" },
} as const;

function extraCostOf({ recency }: RoutesFit, { explained, excess, time }: FittedTrip, most: number): Oddness {
  if (recency?.since !== undefined && time! < recency.since) return TOO_OLD;
  const grade = GRADES[explained ? "cheapest" : (excess ?? Infinity) <= NEARLY_CHEAPEST ? "near" : "detour"];
  return { ...grade, rank: excess, text: excess === null ? "–" : percent(excess), share: (excess ?? 0) / most };
}

/** The number that stands for a trip in the page. */
export const numberOfTrip = ({ observations }: RoutesFit, k: number): number => observations[k]!.line ?? k + 1;

/** Each of two routes, from the node at which they part to the one at which they last meet. */
function whereTheyDiffer(taken: readonly string[], cheapest: readonly string[]): Cell {
  const parting = taken.findIndex((node, at) => node !== cheapest[at]);
  if (parting < 0) return { text: "It took a dearer road between the same places." };
  const meeting = taken.toReversed().findIndex((node, back) => node !== cheapest.at(-1 - back));
  const part = (path: readonly string[]): string =>
    routeInWords(path.slice(parting - 1, Math.max(parting, path.length - meeting + 1)));
  return { text: `Took ${part(taken)}`, note: `expected ${part(cheapest)}` };
}

const grids = new WeakMap<RoutesFit, { grid: Grid; detours: Map<number, Cell> }>();

function gridOf(fit: RoutesFit): { grid: Grid; detours: Map<number, Cell> } {
  const { observations: trips } = fit;
  const detours = new Map<number, Cell>();
  const most = trips.reduce((largest, { excess }) => Math.max(largest, excess ?? 0), 0) || 1;
  const own = { role: "own", numeric: false } as const;
  const extraCosts = trips.map((trip) => extraCostOf(fit, trip, most));
  const numbering = trips[0]!.line === undefined ? "Row" : "Line";
  const columns: GridColumn[] = [
    { ...own, name: numbering, value: (k) => k, cell: (k) => ({ text: String(numberOfTrip(fit, k)) }) },
    { ...own, name: "Extra cost", value: (k) => extraCosts[k]!.rank, cell: (k) => extraCosts[k]! },
    { ...own, name: "What is odd", cell: (k) => detours.get(k) ?? { text: "" } },
    ...clusterColumns(fit),
    textColumn("from", (k) => trips[k]!.path[0]!),
    textColumn("to", (k) => trips[k]!.path.at(-1)!),
    ...labelColumns(trips),
  ];
  const tags = [...Object.values(GRADES), TOO_OLD].map(({ tag }) => tag);
  const facets = [{ name: "Kind of trip", tags, tagOf: (k: number) => extraCosts[k]!.tag }, clusterFacet(fit)];
  return { grid: new Grid(trips.length, columns, facets, { column: 1, descending: true }), detours };
}

export async function tripsPage(fit: RoutesFit, query: GridQuery, { signal }: Context): Promise<RowsPage> {
  if (!grids.has(fit)) grids.set(fit, gridOf(fit));
  const { grid, detours } = grids.get(fit)!;
  const odd = grid.positionsOnPage(query).filter((k) => !fit.observations[k]!.explained && !detours.has(k));
  const trips = odd.map((k) => fit.observations[k]!);
  const journeys = trips.map(({ path, labels }) => ({ from: path[0]!, to: path.at(-1)!, labels }));
  (await predictRoutes(fit, journeys, { signal })).predictions.forEach((best, at) => {
    const { path, cluster } = trips[at]!;
    if (best.status === "optimal")
      detours.set(odd[at]!, whereTheyDiffer(path, best.clusters?.[cluster ?? -1]?.path ?? best.path));
  });
  const meaning = "Extra cost is how much more a trip costs than the cheapest route, by the fitted weights.";
  return { ...grid.page(query), meaning, isDistance: false };
}

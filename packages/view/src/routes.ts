// What a fit of routes means. Its weights are told as those of any fit are.
import { recordedLoads, weightsAsFit } from "@quantile-io/algorithms/internal";
import type { FoundFit, RoutesFit } from "@quantile-io/core";
import { lowest, percent } from "@quantile-io/core/internal";
import { Network } from "@quantile-io/problems/internal/network";
import { clustersOf } from "./costs/clusters.js";
import { findingsOf } from "./costs/findings.js";
import type { Costs } from "./costs/measure.js";
import { cutShortOf } from "./found/trust.js";
import type { Part } from "./parts/part.js";
import { rowWeightsPart } from "./parts/row-weights.js";
import { timePart } from "./parts/time.js";
import { countOf } from "./words/numbers.js";
import { type Sentence, sentencesOf } from "./words/sentences.js";

export interface RoutesView {
  readonly fit: RoutesFit;
  /** The same weights, for whatever measures or shows the costs of a fit. */
  readonly weights: FoundFit;
  readonly cutShort: readonly Sentence[];
  /** What was fitted, and how many trips it explains. */
  readonly account: readonly Sentence[];
  /** Time and the rows' weights, where the fit has them. */
  readonly parts: readonly Part[];
  readonly detours: Part;
  readonly busiest: Part;
}

/** A trip is nearly a cheapest route where it costs at most this share more. */
export const NEARLY_CHEAPEST = 0.05;
const MOST_LISTED = 20;

export function routesViewOf(fit: RoutesFit): RoutesView {
  const weights = weightsAsFit(fit);
  const parts = [timePart(weights), rowWeightsPart(weights)].filter((part) => part !== undefined);
  return {
    fit,
    weights,
    cutShort: cutShortOf(fit),
    account: accountOf(fit),
    parts,
    detours: detoursOf(fit),
    busiest: busiestOf(fit),
  };
}

/** A few plain sentences on what matters most. A fit that cannot be relied on has none. */
export function routesLeadOf({ fit, weights, parts }: RoutesView, costs: Costs | undefined): Sentence[] {
  if (fit.quality.verdict === "poor") return [];
  const ofCosts =
    !costs || fit.constants
      ? []
      : costs.kind === "one"
        ? findingsOf(weights, costs.ranges)
        : clustersOf(weights, costs.comparison).lead;
  return [...ofCosts, ...parts.flatMap(({ lead = [] }) => lead)];
}

/** The trips of the present cost: those before a change are no part of the fit. */
const countedTrips = ({ observations, recency }: RoutesFit): RoutesFit["observations"] =>
  observations.filter(({ time }) => recency?.since === undefined || time! >= recency.since);

function accountOf(fit: RoutesFit): Sentence[] {
  const trips = countedTrips(fit);
  const exact = trips.filter(({ explained }) => explained).length;
  const near = trips.filter(
    ({ explained, excess }) => !explained && excess !== null && excess <= NEARLY_CHEAPEST,
  ).length;
  const whose = (fit.clusters?.length ?? 0) > 1 ? "their cluster's" : "these";
  return sentencesOf(
    `Of ${countOf(trips.length, "trip")} on ${countOf(fit.roads.length, "road")}, ${countOf(exact, "takes", "take")} a cheapest route under ${whose} weights.`,
    near > 0 && `Another ${countOf(near, "costs", "cost")} at most ${percent(NEARLY_CHEAPEST)} more.`,
    fit.constants &&
      "Each road also has a cost of its own, and that of a road which few trips pass near is little more than a guess.",
    fit.constants &&
      fit.weights &&
      "Those costs can stand in for any attribute, so the attributes' weights say little by themselves.",
  );
}

function detoursOf(fit: RoutesFit): Part {
  const numberOf = new Map(fit.observations.map((trip, k) => [trip, trip.line ?? k + 1]));
  const odd = countedTrips(fit).filter(({ explained, excess }) => !explained && (excess ?? Infinity) > NEARLY_CHEAPEST);
  const rows = lowest(odd, ({ excess }) => -(excess ?? Number.MAX_VALUE), MOST_LISTED).map((trip) => [
    String(numberOf.get(trip)),
    trip.path[0]!,
    trip.path.at(-1)!,
    trip.path.length - 1,
    trip.excess === null ? null : percent(trip.excess),
  ]);
  const header = [fit.observations[0]!.line === undefined ? "trip" : "line", "from", "to", "roads", "extra cost"];
  return {
    id: "detours",
    heading: "The longest detours",
    ...(odd.length > 0 && {
      table: { header, rows },
      sentences: [
        `${countOf(odd.length, "trip costs", "trips cost")} over ${percent(NEARLY_CHEAPEST)} more than the cheapest route, and these are the furthest off. They may have had a stop on the way.`,
      ],
    }),
  };
}

function busiestOf(fit: RoutesFit): Part {
  const network = new Network(fit.roads);
  const loads = recordedLoads(fit, network);
  const rows = lowest(
    [...loads.keys()],
    (road) => -loads[road]!,
    MOST_LISTED,
    (road) => loads[road]! > 0,
  );
  return {
    id: "roads",
    heading: "The busiest roads",
    sentences: [
      `The recorded trips take ${countOf(loads.filter((load) => load > 0).length, "road")} in all. These are the ones that most of them take.`,
    ],
    table: {
      header: ["road", "from", "to", "trips"],
      rows: rows.map((road) => [network.roadNames[road]!, fit.roads[road]!.from, fit.roads[road]!.to, loads[road]!]),
    },
  };
}

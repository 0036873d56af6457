// What if, for a fit of routes: one journey, on roads that may be closed or changed.
import { predictRoutes, type RoutePrediction } from "@quantile-io/algorithms";
import { type ByName, entry, type Road, type RoutesFit, type Trip } from "@quantile-io/core";
import { Network } from "@quantile-io/problems/internal/network";
import { sortedNames } from "../../words.js";
import { rememberLast } from "../remember.js";
import { routesFitIn, type Saved } from "../saved.js";
import { numberOfTrip } from "./trips.js";

export interface RoadChange {
  readonly closed?: boolean;
  readonly attributes?: ByName;
}

export interface JourneyQuestion {
  /** The number of the trip whose ends and person hold where none are given. Default: the first. */
  readonly start?: number;
  readonly from?: string;
  readonly to?: string;
  /** "" is someone new. */
  readonly person?: string;
  /** By position among the fit's roads. */
  readonly changes: Readonly<Record<number, RoadChange>>;
}

export interface ListedRoad extends Pick<Road, "from" | "to" | "attributes"> {
  readonly position: number;
  readonly name: string;
  /** Whether the predicted route takes it. */
  readonly isTaken: boolean;
}

export interface JourneyAnswer extends Required<Pick<JourneyQuestion, "from" | "to" | "person">> {
  readonly prediction: RoutePrediction;
  /** The route on the roads as they are, where the changes lead to another. */
  readonly before: readonly string[] | undefined;
  /** Each attribute's sum along the predicted route, and along the route on the roads as they are. */
  readonly totals: readonly { readonly name: string; readonly now: number; readonly before: number }[];
  /** Those of the two routes and those that were changed, each as it was before any change. */
  readonly roads: readonly ListedRoad[];
  readonly warnings: readonly string[];
}

/** Each road gets its distinct name, which then holds whichever others are closed. */
const townOf = rememberLast(async (saved: Saved) => {
  const fit = await routesFitIn(saved.file);
  const { nodes, roadNames } = new Network(fit.roads);
  const roads = fit.roads.map((road, j) => ({ ...road, name: roadNames[j]! }));
  return { fit, nodes, roads, positions: new Map(roadNames.map((name, j) => [name, j])) };
});

const personIn = ({ clusterBy }: RoutesFit, { labels }: Trip): string =>
  (clusterBy !== undefined && entry(labels, clusterBy)) || "";

/** The names to choose from. There are people only where the fit has sorted them into clusters. */
export async function journeyNames(saved: Saved): Promise<{ nodes: string[]; people: string[] }> {
  const { fit, nodes } = await townOf(saved);
  const people = fit.observations.flatMap((trip) => personIn(fit, trip) || []);
  return { nodes: sortedNames(nodes), people: sortedNames(people) };
}

export async function predictJourney(input: { saved: Saved; question: JourneyQuestion }): Promise<JourneyAnswer> {
  const { fit, roads, positions } = await townOf(input.saved);
  const { start, changes } = input.question;
  const trip = fit.observations.find((_, k) => numberOfTrip(fit, k) === start) ?? fit.observations[0]!;
  const { from = trip.path[0]!, to = trip.path.at(-1)!, person = personIn(fit, trip) } = input.question;
  const journey = { from, to, ...(person && { labels: { [fit.clusterBy!]: person } }) };
  const changed = roads.map((road, j) => ({ ...road, attributes: { ...road.attributes, ...changes[j]?.attributes } }));
  const open = changed.filter((_, j) => !changes[j]?.closed);

  const [before] = (await predictRoutes(fit, [journey], { roads })).predictions;
  const { predictions, warnings } = await predictRoutes(fit, [journey], { roads: open });
  const prediction = predictions[0]!;
  const along = (route: RoutePrediction): number[] =>
    route.status === "optimal" ? route.roads.map((name) => positions.get(name)!) : [];
  const [taken, takenBefore] = [along(prediction), along(before!)];
  const sum = (name: string, route: readonly number[], among: readonly Road[]): number =>
    route.reduce((total, j) => total + (entry(among[j]!.attributes, name) ?? 0), 0);
  return {
    from,
    to,
    person,
    prediction,
    warnings,
    before: before!.status === "optimal" && taken.join() !== takenBefore.join() ? before!.path : undefined,
    totals: Object.keys(fit.weights ?? {}).map((name) => ({
      name,
      now: sum(name, taken, changed),
      before: sum(name, takenBefore, roads),
    })),
    roads: [...new Set([...takenBefore, ...taken, ...Object.keys(changes).map(Number)])].map((position) => ({
      ...roads[position]!,
      position,
      isTaken: taken.includes(position),
    })),
  };
}

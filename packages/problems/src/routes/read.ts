import { InputError, type Road, type Trip } from "@quantile-io/core";
import type { NamedSource, TableOptions } from "@quantile-io/io";
import { quotedList } from "../kind/columns.js";
import { Network } from "./network/network.js";
import { type RoadOptions, readRoads } from "./tables/roads.js";
import { openTrips, tripsOf, walksOf } from "./tables/trips.js";

export interface RoutesOptions extends Omit<RoadOptions, "file"> {
  /** The roads' sheet, in a workbook. `sheet` is that of the trips. */
  readonly roadSheet?: string;
}

/** All that `fitRoutes` needs. */
export interface RoutesProblem {
  readonly roads: readonly Road[];
  readonly trips: readonly Trip[];
  /** How the tables were understood, in sentences, with the options that would correct it in backticks. */
  readonly understanding: string;
}

/** Roads that are listed once each are taken to be two-way where this share of the trips go against one, and several do. */
const AGAINST = { share: 0.25, trips: 3 };

/** Reads a table of roads and a table of the trips that were made on them. */
export async function readRoutes(
  roads: NamedSource,
  trips: NamedSource,
  options: RoutesOptions = {},
): Promise<RoutesProblem> {
  if (roads?.source === undefined || trips?.source === undefined) {
    throw new InputError("readRoutes needs the roads and the trips, each as { source, file }");
  }
  const { roadSheet, ...shared } = options;
  const listed = await readRoads(roads.source, { ...shared, sheet: roadSheet, file: roads.file });
  return withTrips(listed, trips, options);
}

/** Reads the trips on these roads. Unless `twoWay` is set, the trips may show that every road also leads back. */
export async function withTrips(
  listed: readonly Road[],
  { source, file }: NamedSource,
  options: RoutesOptions,
): Promise<RoutesProblem> {
  const table = await openTrips(source, { ...tableOptionsOf(options), file });
  let [roads, walks] = [listed, walksOf(table, listed)];
  const { broken } = walks;
  const isTelling = broken >= Math.max(AGAINST.trips, AGAINST.share * walks.walks.length);
  if (options.twoWay === undefined && isTelling && listsEachOnce(listed)) {
    const twoWay = listed.map((road) => ({ ...road, twoWay: true }));
    const bothWays = walksOf(table, twoWay);
    if (2 * bothWays.broken < broken) [roads, walks] = [twoWay, bothWays];
  }
  const guess =
    roads === listed
      ? ""
      : ` Each road is listed once and ${broken} trips go against one, so all are read as two-way; \`twoWay: false\` refuses such trips.`;
  const trips = tripsOf(table, walks);
  return { roads, trips, understanding: describeRoads(roads) + guess };
}

export const tableOptionsOf = ({
  sheet,
  delimiter,
  decimal,
  encoding,
  transpose,
  onWarning,
}: TableOptions): TableOptions => ({ sheet, delimiter, decimal, encoding, transpose, onWarning });

function listsEachOnce(roads: readonly Road[]): boolean {
  const network = new Network(roads);
  const { tails, heads } = network;
  return roads.every((_, j) => tails[j] === heads[j] || network.between(heads[j]!, tails[j]!).length === 0);
}

export function describeRoads(roads: readonly Road[]): string {
  const counted = (count: number): string => count.toLocaleString("en");
  const twoWay = roads.filter((road) => road.twoWay).length;
  const ways =
    twoWay === 0 ? "all one-way" : twoWay === roads.length ? "all two-way" : `${counted(twoWay)} of them two-way`;
  const attributes = Object.keys(roads[0]!.attributes);
  const made =
    attributes.length === 0
      ? "They have no attributes."
      : `Their attributes are ${quotedList(attributes)}; \`attributes\` names others.`;
  return `The table has ${counted(roads.length)} ${roads.length === 1 ? "road" : "roads"}, ${ways}. ${made}`;
}

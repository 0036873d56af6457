import type { Journey, Road, Trip } from "@quantile-io/core";
import { refuseUnknownOptions } from "@quantile-io/core/internal";
import type { Source, TableOptions } from "@quantile-io/io";
import { readTable, TABLE_OPTIONS, type Table } from "@quantile-io/io/internal";
import { Network } from "../network/network.js";
import { labelsReader, nameIn } from "./cells.js";
import { endColumns, findEnds, headers } from "./headers.js";
import { type Listings, listingsOf } from "./listings.js";
import { definedIn } from "./roads.js";
import { isBreak, type Walk, Walker } from "./walks.js";

export function openTrips(source: Source, options: TableOptions): Promise<Table> {
  const { ends, road, path, trip, node, step } = headers;
  return readTable(source, {
    transpose: false,
    ...definedIn(options),
    names: [...ends, ...road, ...path, ...trip, ...node, ...step],
  });
}

/** Reads a table with a `path` of nodes or of roads' names for each trip, or with a row for each step. */
export async function readTrips(source: Source, roads: readonly Road[], options: TableOptions = {}): Promise<Trip[]> {
  refuseUnknownOptions("readTrips", options, TABLE_OPTIONS);
  const table = await openTrips(source, options);
  return tripsOf(table, walksOf(table, roads));
}

export interface Walks {
  readonly listings: Listings;
  readonly walks: readonly Walk[];
  /** How many are no trips. */
  readonly broken: number;
}

/** Nodes and roads may both be numbered, so the names are taken for whichever makes more of the lists trips. */
export function walksOf(table: Table, roads: readonly Road[]): Walks {
  const walker = new Walker(new Network(roads));
  const listings = listingsOf(table, walker);
  const counted = (walks: Walk[]): Walks => ({ listings, walks, broken: walks.filter(isBreak).length });
  const byRoads = (): Walks => counted(listings.trips.map(({ names, start }) => walker.byRoads(names, start)));
  if (listings.of === "roads") return byRoads();
  const asNodes = counted(listings.trips.map(({ names }) => walker.byNodes(names)));
  if (listings.of === "nodes" || asNodes.broken === 0) return asNodes;
  const asRoads = byRoads();
  const progress = ({ walks }: Walks): number =>
    walks.reduce((sum, walk, k) => sum + (isBreak(walk) ? walk.at : listings.trips[k]!.names.length), 0);
  return progress(asRoads) > progress(asNodes) ? asRoads : asNodes;
}

export function tripsOf(table: Table, { listings, walks, broken }: Walks): Trip[] {
  return walks.map((walk, k) => {
    const { about, rowOf } = listings.trips[k]!;
    if (!isBreak(walk)) return { ...walk, ...about };
    const others = broken === 1 ? "" : ` (${broken - 1} more of the ${walks.length} trips cannot be followed either)`;
    throw table.rowError(rowOf(walk.at), walk.reason() + others);
  });
}

/** Reads the journeys to predict: `from` and `to`, or else the ends of trips. A node that no road touches keeps its name. */
export async function readJourneys(
  source: Source,
  roads: readonly Road[],
  options: TableOptions = {},
): Promise<Journey[]> {
  refuseUnknownOptions("readJourneys", options, TABLE_OPTIONS);
  const table = await openTrips(source, options);
  const has = (names: readonly string[]): boolean => table.findAny(names) !== undefined;
  const listsTrips = findEnds(table)
    ? has(headers.trip) && has(headers.step)
    : has([...headers.path, ...headers.node, ...headers.road]);
  const walker = new Walker(new Network(roads));
  const spelt = (name: string): string => walker.nodeNamed(name) ?? name;
  if (listsTrips) {
    // A trip's ends are enough, so one that took a road which has since been closed can be asked about.
    const found = walksOf(table, roads);
    return found.listings.trips.map(({ names, about, rowOf }, k) => {
      const walk = found.walks[k]!;
      if (isBreak(walk) && walker.nodeNamed(names[0]!) === undefined)
        throw table.rowError(rowOf(walk.at), walk.reason());
      const path = isBreak(walk) ? names : walk.path;
      return { from: spelt(path[0]!), to: spelt(path.at(-1)!), ...about };
    });
  }
  const { from, to } = endColumns(table);
  const aboutOf = labelsReader(table, [from, to, table.find("path")]);
  return table
    .entries("journey")
    .map((row) => ({ from: spelt(nameIn(table, row, from)), to: spelt(nameIn(table, row, to)), ...aboutOf(row) }));
}

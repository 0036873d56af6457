// The headers by which people, OSMnx, NetworkX and GMNS name the parts of a network. Each list is in order of preference.
import type { Table } from "@quantile-io/io/internal";

const ENDS = [
  ["from", "to"],
  ["from_node", "to_node"],
  ["from_node_id", "to_node_id"],
  ["from_id", "to_id"],
  ["origin", "destination"],
  ["source", "target"],
  ["start_node", "end_node"],
  ["init_node", "term_node"],
  ["start", "end"],
  ["tail", "head"],
  ["u", "v"],
] as const;

export const headers = {
  ends: ENDS.flat(),
  road: ["road", "road_id", "link", "link_id", "edge", "edge_id", "arc", "arc_id", "segment", "street"],
  roadName: ["id", "name", "road_name", "street_name"],
  twoWay: ["two_way", "twoway", "two-way", "both_ways", "bidirectional"],
  oneWay: ["one_way", "oneway", "one-way", "directed"],
  path: ["path", "route", "nodes", "roads", "links", "edges"],
  trip: ["trip", "trip_id", "route_id", "path_id", "journey", "journey_id", "id"],
  node: ["node", "node_id", "stop", "junction"],
  step: ["step", "seq", "sequence", "order", "position"],
} as const;

export interface EndColumns {
  readonly from: number;
  readonly to: number;
}

export function findEnds(table: Table): EndColumns | undefined {
  for (const pair of ENDS) {
    const [from, to] = pair.map((name) => table.find(name));
    if (from !== undefined && to !== undefined) return { from, to };
  }
  return undefined;
}

/** As `findEnds`, where they must be there. */
export function endColumns(table: Table): EndColumns {
  return findEnds(table) ?? { from: table.column("from", ["to"]), to: table.column("to", ["from"]) };
}

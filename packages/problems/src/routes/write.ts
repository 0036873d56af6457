import { entry, InputError, type Journey, type Road } from "@quantile-io/core";
import { writeCsv } from "@quantile-io/io";
import { Network } from "./network/network.js";

/** What a row of the CSV shows of one of `predictRoutes`' results. */
export interface RouteRow {
  readonly status: string;
  readonly path?: readonly string[];
  readonly roads?: readonly string[];
  readonly objective?: number;
  readonly cluster?: number;
  readonly chance?: number;
}

/** CSV with a row for each journey, which reads back as a table of trips. */
export function writeRoutes(journeys: readonly Journey[], predictions: readonly RouteRow[]): string {
  if (!Array.isArray(journeys) || journeys.length !== predictions?.length) {
    throw new InputError("writeRoutes needs a list of journeys, and a list with a prediction for each");
  }
  const labels = [...new Set(journeys.flatMap((journey) => Object.keys(journey.labels ?? {})))];
  const own = (header: string): string => (labels.includes(header) ? own(`_${header}`) : header);
  const extras = (["cluster", "chance"] as const).filter((key) => predictions.some((row) => row[key] !== undefined));
  const separator = predictions.some(({ path }) => path?.some((node) => /\s/.test(node))) ? " > " : " ";
  const rows = predictions.map(({ status, path, objective, cluster, chance }, k) => {
    const { from, to, labels: cells } = journeys[k]!;
    // People count clusters from 1.
    const figures = { cluster: cluster === undefined ? undefined : cluster + 1, chance };
    return [
      ...labels.map((name) => entry(cells, name)),
      from,
      to,
      status,
      ...extras.map((key) => figures[key]),
      objective,
      path?.join(separator),
    ];
  });
  return writeCsv([[...labels, "from", "to", ...["status", ...extras, "cost"].map(own), "path"], ...rows]);
}

/** CSV with a row for each road, in their order. `loads` has an entry for each. */
export function writeLoads(roads: readonly Road[], loads: readonly number[]): string {
  const { roadNames } = new Network(roads);
  return writeCsv([
    ["road", "from", "to", "load"],
    ...roads.map(({ from, to }, j) => [roadNames[j], from, to, loads[j]]),
  ]);
}

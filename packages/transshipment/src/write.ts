import { checkArgument, entry } from "@quantile-io/core/internal";
import { writeCsv } from "@quantile-io/io";
import { arcName, demandName, type Network, productionName } from "./network.js";
import type { FlowPrediction } from "./predict.js";
import type { Demands, Shipment } from "./shipment.js";

type Cell = string | number | null | undefined;
type Line = Demands & Partial<Shipment>;
type Column<T> = readonly [header: string, cell: (line: T) => Cell];

/** A CSV table that `readShipments` reads. */
export function writeShipments(network: Network, shipments: readonly Shipment[]): string {
  checkArgument("writeShipments", "network", network, "a network");
  checkArgument("writeShipments", "shipments", shipments, "a list");
  return tableOf(columnsOf(network, shipments), shipments);
}

/** The same table for predictions, with their status, and the share of sampled costs that agree. */
export function writePredictions(network: Network, predictions: readonly FlowPrediction[]): string {
  checkArgument("writePredictions", "network", network, "a network");
  checkArgument("writePredictions", "predictions", predictions, "a list");
  const more: Column<FlowPrediction>[] = [
    ["status", ({ status }) => status],
    ["agreement", (prediction) => (prediction.status === "optimal" ? prediction.spread?.agreement : null)],
  ];
  return tableOf([...columnsOf(network, predictions), ...more], predictions);
}

function columnsOf({ nodes, arcs }: Network, lines: readonly Line[]): Column<Line>[] {
  const served = nodes.filter(({ name }) => lines.some(({ demand }) => Object.hasOwn(demand, name)));
  const suppliers = nodes.filter(({ supply }) => supply !== undefined);
  return [
    ["period", ({ period }) => period],
    ...served.map(
      ({ name, demand = 0 }): Column<Line> => [demandName(name), (line) => entry(line.demand, name) ?? demand],
    ),
    ...suppliers.map(({ name }): Column<Line> => [productionName(name), ({ production }) => entry(production, name)]),
    ...arcs.map(arcName).map((name): Column<Line> => [name, ({ flows }) => entry(flows, name)]),
  ];
}

function tableOf<T>(columns: readonly Column<T>[], lines: readonly T[]): string {
  return writeCsv([columns.map(([header]) => header), ...lines.map((line) => columns.map(([, cell]) => cell(line)))]);
}

// The predicted routes for a table of journeys, as a grid.
import { predictRoutes } from "@quantile-io/algorithms";
import type { RoutesFit } from "@quantile-io/core";
import { readJourneys, writeLoads, writeRoutes } from "@quantile-io/problems";
import { percent } from "@quantile-io/report";
import { routeInWords } from "../../words.js";
import { labelColumns, lineColumn } from "../condition-columns.js";
import { type Cell, Grid, type GridColumn, textColumn } from "../grid.js";
import { type LaterTable, laterRowsIn } from "../later-tables.js";
import type { Context } from "../messages.js";
import type { Cases } from "../pages.js";

const NO_ROUTE = "No route";
const MOST_NODES = 30;

export async function journeyCases(fit: RoutesFit, table: LaterTable, { signal }: Context): Promise<Cases> {
  const read = await laterRowsIn(table, (bytes, options) => readJourneys(bytes, fit.roads, options));
  const { rows } = read;
  const { predictions, loads, warnings } = await predictRoutes(fit, rows, { signal });
  const routeIn = (k: number): Cell => {
    const prediction = predictions[k]!;
    if (prediction.status === "stopped") return { text: "The prediction was stopped." };
    if (prediction.status === "infeasible")
      return { text: "", tag: NO_ROUTE, tone: "warning", note: prediction.reason };
    const { path, cluster, chance } = prediction;
    const known = cluster === undefined ? undefined : `cluster ${cluster + 1}`;
    return { text: routeInWords(path, MOST_NODES), note: chance === undefined ? known : `chance ${percent(chance)}` };
  };
  const columns: GridColumn[] = [
    lineColumn(rows),
    textColumn("from", (k) => rows[k]!.from),
    textColumn("to", (k) => rows[k]!.to),
    ...labelColumns(rows),
    { name: "Route", role: "amount", numeric: false, cell: routeIn },
  ];
  const tagOf = (k: number): string | undefined => (predictions[k]!.status === "infeasible" ? NO_ROUTE : undefined);
  const csvOf = (text: string): Blob => new Blob([text], { type: "text/csv" });
  return {
    grid: new Grid(rows.length, columns, [{ name: "Warning", tags: [NO_ROUTE], tagOf }]),
    facts: {
      warnings: [...read.warnings, ...warnings],
      meaning: "A road's load is the number of these journeys that take it.",
      csv: csvOf(writeRoutes(rows, predictions)),
      loads: csvOf(writeLoads(fit.roads, loads)),
    },
  };
}

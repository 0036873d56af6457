import type { ByName } from "@quantile-io/core";
import { checkArgument, foldName, suggest, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Source, TableOptions } from "@quantile-io/io";
import { type Row, readTable, TABLE_OPTIONS, type Table } from "@quantile-io/io/internal";
import { arcName, demandName, linksOf, type Network, productionName } from "./network.js";
import { readMovements } from "./read-movements.js";
import type { Demands, Shipment } from "./shipment.js";

const PERIODS = ["period", "date", "week", "day"];
/** A header of this form is meant for the network, so one that matches nothing is a slip and not a label. */
const MEANT = /->|^(demand|make)_/;

/** A part of the network, and the column that holds its amounts. */
type Columns = readonly (readonly [name: string, column: number])[];

/**
 * Reads a row for each shipment, with a column for each arc, "demand NODE" for each demand that varies, and optionally
 * period and "make NODE". Or reads a row for each movement, with the columns period, from, to and flow: there a demand
 * has no "to", production has no "from", and an arc that a period does not list carried nothing.
 */
export async function readShipments(source: Source, network: Network, options: TableOptions = {}): Promise<Shipment[]> {
  checkArgument("readShipments", "network", network, "a network");
  warnOfUnknownOptions("readShipments", options, TABLE_OPTIONS);
  const names = [...headersOf(network), ...PERIODS, "from", "to", "arc", "flow"];
  const table = await readTable(source, { ...options, names });
  const isList = ["from", "to", "flow"].filter((name) => table.find(name) !== undefined).length > 1;
  const shipments = isList
    ? readMovements(table, network, table.findAny(PERIODS) ?? table.column("period"))
    : readRows(table, network);
  const steady = network.nodes.find(
    ({ name, demand }) => demand && shipments.some((one) => !Object.hasOwn(one.demand, name)),
  );
  if (steady) {
    const remedy = isList
      ? 'give it a row with an empty "to" in each period'
      : `add a column "${demandName(steady.name)}"`;
    const reason = `"${steady.name}" takes its usual demand wherever none is given; if that varied, ${remedy}`;
    table.warnOfHeader(0, reason);
  }
  return shipments;
}

/** Reads a row for each set of demands, with columns "demand NODE" or just "NODE". An empty cell is the usual demand. */
export async function readDemands(source: Source, network: Network, options: TableOptions = {}): Promise<Demands[]> {
  checkArgument("readDemands", "network", network, "a network");
  warnOfUnknownOptions("readDemands", options, TABLE_OPTIONS);
  const nodes = network.nodes.map(({ name }) => name);
  const table = await readTable(source, { ...options, names: [...headersOf(network), ...nodes, ...PERIODS] });
  refuseStrays(table, network);
  const columns = columnsOf(nodes, (node) => table.find(demandName(node)) ?? table.find(node));
  if (columns.length === 0)
    table.column(demandName((network.nodes.find(({ demand }) => demand) ?? network.nodes[0]!).name));
  const period = table.findAny(PERIODS);
  const known = new Set([...headersOf(network), ...nodes].map(foldName));
  table.headers.forEach((header, column) => {
    if (column === period || header === "" || known.has(foldName(header))) return;
    table.warnOfHeader(column, `"${header}" is no node, so it is ignored${suggest(header, nodes)}`);
  });
  const read = amountReader(table, columns);
  return table.entries("demand").map((row) => {
    const given = Object.entries(read(row, columns)).filter(([, amount]) => amount !== null);
    return { ...labelsOf(table, row, period), demand: Object.fromEntries(given) as ByName };
  });
}

function readRows(table: Table, network: Network): Shipment[] {
  const expected = headersOf(network);
  refuseStrays(table, network);
  const nodes = network.nodes.map(({ name }) => name);
  const flows = columnsOf(network.arcs.map(arcName), (arc) => table.column(arc, expected));
  const made = columnsOf(nodes, (node) => table.find(productionName(node)));
  const demands = columnsOf(nodes, (node) => table.find(demandName(node)));
  const read = amountReader(table, [...flows, ...made, ...demands]);
  const period = table.findAny(PERIODS);
  for (const [node, column] of columnsOf(nodes, (node) => table.find(node))) {
    if (column === period || flows.some(([, at]) => at === column) || demands.some(([name]) => name === node)) continue;
    table.warnOfHeader(
      column,
      `the column "${table.headers[column]}" is ignored; if it holds demands, rename it "${demandName(node)}"`,
    );
  }
  return table.entries("shipment").map((row) => {
    const demand = read(row, demands);
    const gap = demands.find(([node]) => demand[node] === null);
    if (gap) throw table.rowError(row, `the demand of "${gap[0]}" is missing; give it, or remove the row`, gap[1]);
    const production = made.length > 0 && { production: read(row, made) };
    return { ...labelsOf(table, row, period), demand: demand as ByName, flows: read(row, flows), ...production };
  });
}

function headersOf(network: Network): string[] {
  return [...linksOf(network).map(({ name }) => name), ...network.nodes.map(({ name }) => demandName(name))];
}

function refuseStrays(table: Table, network: Network): void {
  const expected = headersOf(network);
  const known = new Set(expected.map(foldName));
  const stray = table.headers.findIndex((header) => MEANT.test(foldName(header)) && !known.has(foldName(header)));
  if (stray < 0) return;
  const header = table.headers[stray]!;
  const producer = network.nodes.find(({ name }) => foldName(productionName(name)) === foldName(header));
  if (producer) {
    throw table.headerError(
      stray,
      `"${producer.name}" has no supply; give it one among the nodes, or remove "${header}"`,
    );
  }
  const remedy =
    suggest(
      header,
      expected.filter((name) => table.find(name) === undefined),
    ) || "; rename or remove it";
  throw table.headerError(stray, `"${header}" is no arc, supplier or demand of this network${remedy}`);
}

function columnsOf(names: readonly string[], find: (name: string) => number | undefined): Columns {
  return names.flatMap((name) => {
    const column = find(name);
    return column === undefined ? [] : [[name, column] as const];
  });
}

function amountReader(table: Table, all: Columns): (row: Row, columns: Columns) => Record<string, number | null> {
  const amount = table.amounts(all.map(([, column]) => column));
  return (row, columns) => Object.fromEntries(columns.map(([name, column]) => [name, amount(row, column)]));
}

function labelsOf(table: Table, row: Row, periodAt: number | undefined): Omit<Demands, "demand"> {
  const period = periodAt === undefined ? "" : table.text(row, periodAt);
  const { line } = table.place(row);
  return { ...(period !== "" && { period }), ...(line !== undefined && { line }) };
}

import { type ByName, InputError } from "@quantile-io/core";
import { checkArgument, suggest, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Source, TableOptions } from "@quantile-io/io";
import { foldName, type Row, readTable, TABLE_OPTIONS, type Table } from "@quantile-io/io/internal";
import { arcName, linksOf, type Network, productionName } from "./network.js";
import { speller } from "./read-network.js";
import type { Demands, Shipment } from "./shipment.js";

export const demandName = (node: string): string => `demand ${node}`;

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
  const shipments = isList ? readMovements(table, network) : readRows(table, network);
  if (shipments.length === 0)
    throw new InputError("there is no shipment below the header; add a row", table.headerPlace);
  const steady = network.nodes.find(
    ({ name, demand }) => demand && shipments.some((one) => !Object.hasOwn(one.demand, name)),
  );
  if (steady) {
    const remedy = isList
      ? 'give it a row with an empty "to" in each period'
      : `add a column "${demandName(steady.name)}"`;
    const reason = `"${steady.name}" takes its usual demand wherever none is given; if that varied, ${remedy}`;
    options.onWarning?.(new InputError(reason, table.headerPlace).message);
  }
  return shipments;
}

/** Reads a row for each set of demands, with columns "demand NODE" or just "NODE". An empty cell is the usual demand. */
export async function readDemands(source: Source, network: Network, options: TableOptions = {}): Promise<Demands[]> {
  checkArgument("readDemands", "network", network, "a network");
  warnOfUnknownOptions("readDemands", options, TABLE_OPTIONS);
  const nodes = network.nodes.map(({ name }) => name);
  const table = await readTable(source, { ...options, names: [...headersOf(network), ...nodes, ...PERIODS] });
  refuseStrays(table, headersOf(network));
  const columns = columnsOf(nodes, (node) => table.find(demandName(node)) ?? table.find(node));
  if (columns.length === 0)
    table.column(demandName((network.nodes.find(({ demand }) => demand) ?? network.nodes[0]!).name));
  const period = periodColumn(table);
  const known = new Set([...headersOf(network), ...nodes].map(foldName));
  table.headers.forEach((header, column) => {
    if (column === period || header === "" || known.has(foldName(header))) return;
    options.onWarning?.(
      table.headerError(column, `"${header}" is no node, so it is ignored${suggest(header, nodes)}`).message,
    );
  });
  const read = amountReader(table, columns);
  const demands = table.entries().map((row) => {
    const given = Object.entries(read(row, columns)).filter(([, amount]) => amount !== null);
    return { ...labelsOf(table, row, period), demand: Object.fromEntries(given) as ByName };
  });
  if (demands.length === 0) throw new InputError("there is no demand below the header; add a row", table.headerPlace);
  return demands;
}

function readRows(table: Table, network: Network): Shipment[] {
  const expected = headersOf(network);
  refuseStrays(table, expected);
  const nodes = network.nodes.map(({ name }) => name);
  const flows = columnsOf(network.arcs.map(arcName), (arc) => table.column(arc, expected));
  const made = columnsOf(nodes, (node) => table.find(productionName(node)));
  const demands = columnsOf(nodes, (node) => table.find(demandName(node)));
  const read = amountReader(table, [...flows, ...made, ...demands]);
  const period = periodColumn(table);
  return table.entries().map((row) => {
    const demand = read(row, demands);
    const gap = demands.find(([node]) => demand[node] === null);
    if (gap)
      throw new InputError(
        `the demand of "${gap[0]}" is missing; give it, or remove the row`,
        table.place(row, gap[1]),
      );
    const production = made.length > 0 && { production: read(row, made) };
    return { ...labelsOf(table, row, period), demand: demand as ByName, flows: read(row, flows), ...production };
  });
}

function readMovements(table: Table, network: Network): Shipment[] {
  const period = periodColumn(table) ?? table.column("period");
  const amount: Columns = [["flow", table.column("flow")]];
  const read = amountReader(table, amount);
  const partOf = partReader(table, network);
  type Totals = Record<Part, Map<string, number | null>>;
  const periods = new Map<string, Totals & { row: Row }>();
  for (const row of table.entries()) {
    const when = table.text(row, period);
    if (when === "") throw new InputError("this row has no period; give one in every row", table.place(row, period));
    if (!periods.has(when)) {
      const flows = new Map<string, number | null>(network.arcs.map((arc) => [arcName(arc), 0]));
      periods.set(when, { row, flows, production: new Map(), demand: new Map() });
    }
    const [part, name] = partOf(row);
    const totals = periods.get(when)![part];
    const [before, more] = [totals.has(name) ? totals.get(name)! : 0, read(row, amount).flow!];
    if (part === "demand" && more === null) {
      throw new InputError(`the demand of "${name}" is missing; give it, or remove the row`, table.place(row));
    }
    totals.set(name, before === null || more === null ? null : before + more);
  }
  return [...periods.values()].map(({ row, flows, production, demand }) => ({
    ...labelsOf(table, row, period),
    demand: Object.fromEntries(demand) as ByName,
    flows: Object.fromEntries(flows),
    ...(production.size > 0 && { production: Object.fromEntries(production) }),
  }));
}

type Part = "flows" | "production" | "demand";

/** Tells which arc, supplier or demand a movement belongs to. */
function partReader(table: Table, { nodes, arcs }: Network): (row: Row) => [Part, string] {
  const [fromColumn, toColumn, arcColumn] = [table.column("from"), table.column("to"), table.find("arc")];
  const byName = new Map(nodes.map((node) => [node.name, node]));
  const spelt = speller(byName.keys());
  const between = new Map<string, string[]>();
  for (const arc of arcs) {
    const ends = JSON.stringify([arc.from, arc.to]);
    between.set(ends, [...(between.get(ends) ?? []), arcName(arc)]);
  }
  return (row) => {
    const refuse = (reason: string): never => {
      throw new InputError(reason, table.place(row));
    };
    const [from, to] = [spelt(table.text(row, fromColumn)), spelt(table.text(row, toColumn))];
    const stray = [from, to].find((end) => end !== "" && !byName.has(end));
    if (stray) refuse(`"${stray}" is not among the nodes${suggest(stray, byName.keys()) || "; add it to them"}`);
    if (from === "" && to === "") refuse('this row names no node; fill in "from", "to" or both');
    if (to === "") return ["demand", from];
    if (from === "") {
      if (byName.get(to)!.supply === undefined) refuse(`"${to}" has no supply; say where this flow came from`);
      return ["production", to];
    }
    const parallel =
      between.get(JSON.stringify([from, to])) ?? refuse(`no arc leads from "${from}" to "${to}"; add it to the arcs`);
    if (parallel.length === 1) return ["flows", parallel[0]!];
    const name = speller(parallel)(arcColumn === undefined ? "" : table.text(row, arcColumn));
    if (!parallel.includes(name))
      refuse(`several arcs lead from "${from}" to "${to}"; name one in a column "arc", such as "${parallel[0]}"`);
    return ["flows", name];
  };
}

function headersOf(network: Network): string[] {
  return [...linksOf(network).map(({ name }) => name), ...network.nodes.map(({ name }) => demandName(name))];
}

function refuseStrays(table: Table, expected: readonly string[]): void {
  const known = new Set(expected.map(foldName));
  const stray = table.headers.findIndex((header) => MEANT.test(foldName(header)) && !known.has(foldName(header)));
  if (stray < 0) return;
  const header = table.headers[stray]!;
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

function periodColumn(table: Table): number | undefined {
  return PERIODS.map((name) => table.find(name)).find((column) => column !== undefined);
}

function amountReader(table: Table, all: Columns): (row: Row, columns: Columns) => Record<string, number | null> {
  const number = table.numbers(all.map(([, column]) => column));
  const amountAt = (row: Row, column: number): number | null => {
    const amount = number(row, column);
    if (amount === null || amount >= 0) return amount;
    throw new InputError(`column "${table.headers[column]}" holds ${amount}; give 0 or more`, table.place(row, column));
  };
  return (row, columns) => Object.fromEntries(columns.map(([name, column]) => [name, amountAt(row, column)]));
}

function labelsOf(table: Table, row: Row, periodAt: number | undefined): Omit<Demands, "demand"> {
  const period = periodAt === undefined ? "" : table.text(row, periodAt);
  const { line } = table.place(row);
  return { ...(period !== "" && { period }), ...(line !== undefined && { line }) };
}

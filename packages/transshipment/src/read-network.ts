import { checkArgument, foldName, suggest, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Source, TableOptions } from "@quantile-io/io";
import { NameIndex, type Row, readTable, TABLE_OPTIONS, type Table } from "@quantile-io/io/internal";
import { type Arc, arcFault, arcName, type NetworkNode, nodeFault, productionName } from "./network.js";

/** Reads a table with the columns node and supply, and optionally demand and cost. A supply may be "inf". */
export async function readNodes(source: Source, options: TableOptions = {}): Promise<NetworkNode[]> {
  warnOfUnknownOptions("readNodes", options, TABLE_OPTIONS);
  const table = await readTable(source, { ...options, names: ["node", "supply", "demand", "cost"] });
  const column = table.column("node");
  table.column("supply");
  const amountsOf = amountReader(table, ["supply", "demand", "cost"]);
  const seen = new Set<string>();
  const earlier = { has: (name: string) => seen.has(foldName(name)), keys: () => seen };
  const nodes = table.entries("node").map((row): NetworkNode => {
    const node = { name: table.text(row, column), ...amountsOf(row) };
    const fault = nodeFault(node, earlier);
    if (fault) throw table.rowError(row, fault);
    seen.add(foldName(node.name));
    return node;
  });
  if (nodes.some(({ supply }) => supply)) return nodes;
  throw table.headerError(0, "no node has a supply; give the most that each supplier can make");
}

/** Reads a table with the columns from and to, and optionally arc (a name), capacity and cost. */
export async function readArcs(
  source: Source,
  nodes: readonly NetworkNode[],
  options: TableOptions = {},
): Promise<Arc[]> {
  checkArgument("readArcs", "nodes", nodes, "a list");
  warnOfUnknownOptions("readArcs", options, TABLE_OPTIONS);
  const table = await readTable(source, { ...options, names: ["from", "to", "arc", "capacity", "cost"] });
  const [from, to, label] = [table.column("from"), table.column("to"), table.find("arc")];
  const amountsOf = amountReader(table, ["capacity", "cost"]);
  const known = new NameIndex(nodes.map(({ name }) => name));
  const taken = new Set(nodes.map(({ name }) => productionName(name)));
  return table.entries("arc").map((row): Arc => {
    const name = label === undefined ? "" : table.text(row, label);
    const ends = { from: table.name(row, from, known), to: table.name(row, to, known) };
    const arc = { ...ends, ...(name !== "" && { name }), ...amountsOf(row) };
    const fault = arcFault(arc, known.names, taken);
    if (fault) throw table.rowError(row, fault);
    taken.add(arcName(arc));
    return arc;
  });
}

/** Reads those of the named columns that the table has. Empty cells are left out. */
function amountReader<Name extends string>(
  table: Table,
  names: readonly Name[],
): (row: Row) => Partial<Record<Name, number>> {
  const columns = names.flatMap((name) => {
    const column = table.find(name);
    // An optional column that was misspelt would otherwise go unnoticed, and with it every limit in it.
    const alike = table.headers.findIndex((header) => isNear(foldName(header), name));
    if (column === undefined && alike >= 0) {
      const reason = `the column "${table.headers[alike]}" is ignored; if it holds the ${name}, rename it "${name}"`;
      table.warnOfHeader(alike, reason);
    }
    return column === undefined ? [] : [[name, column] as const];
  });
  const number = table.numbers(columns.map(([, column]) => column));
  return (row) => {
    const amounts = columns.map(([name, column]) => [
      name,
      number(row, column, name === "supply" || name === "capacity"),
    ]);
    return Object.fromEntries(amounts.filter(([, amount]) => amount !== null));
  };
}

/** Such as "capacty" or "capacity (t)" for "capacity". */
const isNear = (header: string, name: string): boolean => header.includes(name) || suggest(header, [name]) !== "";

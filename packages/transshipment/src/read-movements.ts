import type { ByName } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";
import { NameIndex, type Row, rowsByPeriod, type Table } from "@quantile-io/io/internal";
import { arcName, type Network } from "./network.js";
import type { Shipment } from "./shipment.js";

/** Adds up a table with the columns from, to and flow into one shipment for each period. */
export function readMovements(table: Table, network: Network, periodColumn: number): Shipment[] {
  const flow = table.column("flow");
  const amount = table.amounts([flow]);
  const partOf = partReader(table, network);
  return Array.from(rowsByPeriod(table, table.entries("shipment"), periodColumn), ([period, rows]) => {
    const parts: Record<Part, Map<string, number | null>> = {
      flows: new Map(network.arcs.map((arc) => [arcName(arc), 0])),
      production: new Map(),
      demand: new Map(),
    };
    for (const row of rows) {
      const [part, name] = partOf(row);
      const [before = 0, more] = [parts[part].get(name), amount(row, flow)];
      if (part === "demand" && more === null) {
        throw table.rowError(row, `the demand of "${name}" is missing; give it, or remove the row`);
      }
      parts[part].set(name, before === null || more === null ? null : before + more);
    }
    const { line } = table.place(rows[0]!);
    return {
      period,
      ...(line !== undefined && { line }),
      demand: Object.fromEntries(parts.demand) as ByName,
      flows: Object.fromEntries(parts.flows),
      ...(parts.production.size > 0 && { production: Object.fromEntries(parts.production) }),
    };
  });
}

type Part = "flows" | "production" | "demand";

/** Tells which arc, supplier or demand a movement belongs to. */
function partReader(table: Table, { nodes, arcs }: Network): (row: Row) => [Part, string] {
  const [fromColumn, toColumn, arcColumn] = [table.column("from"), table.column("to"), table.find("arc")];
  const byName = new Map(nodes.map((node) => [node.name, node]));
  const known = new NameIndex(byName.keys());
  const between = new Map<string, string[]>();
  for (const arc of arcs) {
    const ends = JSON.stringify([arc.from, arc.to]);
    between.set(ends, [...(between.get(ends) ?? []), arcName(arc)]);
  }
  return (row) => {
    const refuse = (reason: string): never => {
      throw table.rowError(row, reason);
    };
    const [from, to] = [table.name(row, fromColumn, known), table.name(row, toColumn, known)];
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
    const name = arcColumn === undefined ? "" : table.name(row, arcColumn, new NameIndex(parallel));
    if (!parallel.includes(name))
      refuse(`several arcs lead from "${from}" to "${to}"; name one in a column "arc", such as "${parallel[0]}"`);
    return ["flows", name];
  };
}

import { quote } from "../file/origin.js";
import { Listing } from "../long/listing.js";
import { type PivotContext, pivot } from "../long/pivot.js";
import { firstRows } from "../table/grid.js";
import type { Sheet } from "../table/table.js";
import type { Entry } from "./formats.js";

/** A solver's solution as a table of one decision. */
export function solutionSheet(entries: readonly Entry[], context: PivotContext): Sheet {
  const { model, origin } = context;
  const byPosition = entries.some(({ name }) => name === undefined);
  if (byPosition && entries.length !== model.variables.length) {
    const counts = `it has ${entries.length} where the model has ${model.variables.length}`;
    throw origin.error(`this solution names no variables, and ${counts}; write it in a format with names`, 1);
  }
  if (byPosition) origin.warn("this solution names no variables, so they are taken in the order of the model's file");
  const names = entries.map(({ name }, at) => (byPosition ? model.variables[at]!.name : name!));
  const values = entries.map(({ value, line }) => {
    const number = typeof value === "number" || /^[-+.\d][-+.\deE]*$/.test(String(value)) ? Number(value) : Number.NaN;
    if (Number.isFinite(number)) return number;
    throw origin.error(`${quote(String(value))} is no finite number; write the solution again`, line);
  });
  const listing = new Listing(
    ["name", "value"],
    [names, values],
    entries.map(({ line }) => line),
  );
  const series = { column: 1, naming: { stem: 0, indexColumns: [] }, ending: "" };
  const { grid } = pivot(listing, [series], { ...context, listsAll: true, line: 1 });
  return { grid, sample: firstRows(grid.rows(), 1), mark: "point", origin };
}

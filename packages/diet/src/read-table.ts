import { InputError } from "@quantile-io/core";
import { checkArgument, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Source, TableOptions } from "@quantile-io/io";
import { foldName, type Row, readTable, TABLE_OPTIONS, type Table } from "@quantile-io/io/internal";
import { type Food, limitsFault, type NutrientLimit } from "./table.js";

const MIN = ["min", "minimum", "lower", "lower limit", "at least"];
const MAX = ["max", "maximum", "upper", "upper limit", "at most"];
const inServings = (names: readonly string[]): string[] => [
  ...names.flatMap((name) => [`${name} servings`, `${name} serving`]),
  ...names,
];

/** Reads a table with the columns nutrient, min and max. An empty cell is no limit. */
export async function readNutrientLimits(source: Source, options: TableOptions = {}): Promise<NutrientLimit[]> {
  warnOfUnknownOptions("readNutrientLimits", options, TABLE_OPTIONS);
  const table = await readTable(source, { ...options, names: ["nutrient", ...MIN, ...MAX] });
  const [min, max] = [findAny(table, MIN), findAny(table, MAX)];
  if (min === undefined && max === undefined) table.column("min");
  const number = table.numbers([min ?? [], max ?? []].flat());
  return namedRows(table, "nutrient").map(([name, row]) => withLimits(table, row, name, number, min, max));
}

/**
 * Reads a table with the column food, one for each of these nutrients with its amount in a serving, and optionally
 * "min servings" and "max servings". Other columns are ignored.
 */
export async function readFoods(
  source: Source,
  nutrients: readonly NutrientLimit[],
  options: TableOptions = {},
): Promise<Food[]> {
  checkArgument("readFoods", "nutrients", nutrients, "a list");
  warnOfUnknownOptions("readFoods", options, TABLE_OPTIONS);
  // "food" heads a row as well as a column, so it would only blur which way the table runs.
  const names =
    nutrients.length > 1 ? nutrients.map(({ name }) => name) : ["food", ...nutrients.map(({ name }) => name)];
  const table = await readTable(source, { ...options, names: [...names, ...inServings([...MIN, ...MAX])] });
  const [min, max] = [findAny(table, inServings(MIN)), findAny(table, inServings(MAX))];
  const columns = nutrients.map(({ name }) => table.column(name, names));
  const number = table.numbers([...columns, min ?? [], max ?? []].flat());
  return namedRows(table, "food").map(([name, row]) => {
    const amounts = nutrients.map((nutrient, at) => {
      const amount = number(row, columns[at]!);
      if (amount !== null && amount >= 0) return [nutrient.name, amount];
      const fault = amount === null ? "no amount" : `the amount ${amount}`;
      throw new InputError(
        `"${name}" has ${fault} of "${nutrient.name}"; give a number, or 0 for none`,
        table.place(row, columns[at]),
      );
    });
    return { ...withLimits(table, row, name, number, min, max), nutrients: Object.fromEntries(amounts) };
  });
}

function findAny(table: Table, names: readonly string[]): number | undefined {
  return names.map((name) => table.find(name)).find((column) => column !== undefined);
}

function namedRows(table: Table, kind: string): [name: string, row: Row][] {
  const column = table.column(kind);
  const seen = new Set<string>();
  const rows = table.entries().map((row): [string, Row] => {
    const name = table.text(row, column);
    const place = table.place(row, column);
    if (name === "") throw new InputError(`this row names no ${kind}; fill it in, or remove the row`, place);
    if (seen.has(foldName(name))) throw new InputError(`"${name}" is listed twice; remove or rename one`, place);
    seen.add(foldName(name));
    return [name, row];
  });
  if (rows.length === 0) throw new InputError(`there is no ${kind} below the header; add a row`, table.headerPlace);
  return rows;
}

function withLimits(
  table: Table,
  row: Row,
  name: string,
  number: ReturnType<Table["numbers"]>,
  min: number | undefined,
  max: number | undefined,
): NutrientLimit {
  const most = max === undefined ? null : number(row, max, true);
  const limits = { name, min: min === undefined ? null : number(row, min), max: most === Infinity ? null : most };
  const fault = limitsFault(limits);
  if (fault) throw new InputError(fault, table.place(row));
  return limits;
}

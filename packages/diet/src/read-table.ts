import { checkArgument, foldName, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Source, TableOptions } from "@quantile-io/io";
import { type NumberAt, type Row, readTable, TABLE_OPTIONS, type Table } from "@quantile-io/io/internal";
import { type Food, limitsFault, type NutrientLimit } from "./table.js";

/** The headers of a limit's column, and the words by which another seems meant as one. */
interface LimitHeaders {
  readonly names: readonly string[];
  readonly alike: RegExp;
}

const MIN: LimitHeaders = {
  names: ["min", "minimum", "lower", "lower limit", "at least"],
  alike: /(?<!\p{L})(?:min(?!er|ut)|lower|least)/iu,
};
const MAX: LimitHeaders = {
  names: ["max", "maximum", "upper", "upper limit", "at most"],
  alike: /(?<!\p{L})(?:max|upper|most)/iu,
};
const inServings = ({ names, alike }: LimitHeaders): LimitHeaders => ({
  names: [...names.flatMap((name) => [`${name} servings`, `${name} serving`]), ...names],
  alike,
});

/** Reads a table with the columns nutrient, min and max. An empty cell is no limit. */
export async function readNutrientLimits(source: Source, options: TableOptions = {}): Promise<NutrientLimit[]> {
  warnOfUnknownOptions("readNutrientLimits", options, TABLE_OPTIONS);
  const table = await readTable(source, { ...options, names: ["nutrient", ...MIN.names, ...MAX.names] });
  const [min, max] = [MIN, MAX].map((headers) => limitColumn(table, headers));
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
  const limits = [MIN, MAX].map(inServings);
  const table = await readTable(source, { ...options, names: [...names, ...limits.flatMap((limit) => limit.names)] });
  const columns = nutrients.map(({ name }) => table.column(name, names));
  const [min, max] = limits.map((headers) => limitColumn(table, headers, columns));
  const number = table.numbers([...columns, min ?? [], max ?? []].flat());
  return namedRows(table, "food").map(([name, row]) => {
    const amounts = nutrients.map((nutrient, at) => {
      const amount = number(row, columns[at]!);
      if (amount !== null && amount >= 0) return [nutrient.name, amount];
      const fault = amount === null ? "no amount" : `the amount ${amount}`;
      throw table.rowError(
        row,
        `"${name}" has ${fault} of "${nutrient.name}"; give a number, or 0 for none`,
        columns[at],
      );
    });
    return { ...withLimits(table, row, name, number, min, max), nutrients: Object.fromEntries(amounts) };
  });
}

/** A limit's column is optional, so one headed "max per day" or "maximun" would go unnoticed, with every limit in it. */
function limitColumn(table: Table, { names, alike }: LimitHeaders, taken: readonly number[] = []): number | undefined {
  const column = table.findAny(names);
  if (column !== undefined) return column;
  const near = table.headers.findIndex((header, at) => !taken.includes(at) && alike.test(header));
  if (near >= 0) {
    table.warnOfHeader(
      near,
      `the column "${table.headers[near]}" is ignored; if it holds limits, rename it "${names[0]}"`,
    );
  }
  return undefined;
}

function namedRows(table: Table, kind: string): [name: string, row: Row][] {
  const column = table.column(kind);
  const seen = new Set<string>();
  return table.entries(kind).map((row): [string, Row] => {
    const name = table.text(row, column);
    if (name === "") throw table.rowError(row, `this row names no ${kind}; fill it in, or remove the row`, column);
    if (seen.has(foldName(name))) throw table.rowError(row, `"${name}" is listed twice; remove or rename one`, column);
    seen.add(foldName(name));
    return [name, row];
  });
}

function withLimits(
  table: Table,
  row: Row,
  name: string,
  number: NumberAt,
  min: number | undefined,
  max: number | undefined,
): NutrientLimit {
  const most = max === undefined ? null : number(row, max, true);
  const limits = { name, min: min === undefined ? null : number(row, min), max: most === Infinity ? null : most };
  const fault = limitsFault(limits);
  if (fault) throw table.rowError(row, fault);
  return limits;
}

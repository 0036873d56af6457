import type { Attributes, Model } from "@quantile-io/core";
import { checkArgument, foldName, refuseUnknownOptions, suggest } from "@quantile-io/core/internal";
import { Origin, quote, quoteSome, type Source } from "../file/origin.js";
import { namesOf } from "../headers/model-names.js";
import { indexed } from "../headers/name-parts.js";
import { namesValue } from "../long/header-words.js";
import { columnsOf, findNaming, type Naming, partsOf } from "../long/naming.js";
import { TABLE_OPTIONS } from "../option-names.js";
import { firstRows, lineOf, type Row, textOf } from "../table/grid.js";
import { headerOverNumbers, layoutOf, looksNumeric, sampleSize } from "../table/layout.js";
import type { NameIndex } from "../table/names.js";
import { isMissing, isNumber } from "../table/number-text.js";
import { contentOf, sheetOf, type TableOptions } from "../table/read.js";
import { Table } from "../table/table.js";
import { transposeGrid } from "../table/transpose.js";

/**
 * Reads attributes that are the same in every row: a row for each variable and a column for each attribute, or the
 * other way round, or a row for each variable, attribute and value. A variable that is not listed has none of any.
 */
export async function readAttributeTable(
  source: Source,
  model: Model,
  options: TableOptions = {},
): Promise<Attributes> {
  checkArgument("readAttributeTable", "model", model, "a model");
  refuseUnknownOptions("readAttributeTable", options, TABLE_OPTIONS);
  const origin = new Origin(options);
  const { variables } = namesOf(model);
  const { table, naming } = await openByVariable(source, model, options);
  const rows = [...(variables.has("total") ? table.rows() : table.rowsBeforeTotals(columnsOf(naming), "a variable"))];
  const [first] = rows;
  if (first && columnsOf(naming).every((at) => isMissing(table.text(first, at))) && !first.cells.some(looksNumeric)) {
    origin.warn("this row names no variable, and is skipped as one of units", rows.shift()!.line);
  }
  const others = [...table.headers.keys()].filter((column) => !columnsOf(naming).includes(column));
  const namingAttributes = others.find((column) => /^(?:attribute|criterion|variable)$/i.test(table.headers[column]!));
  const valueColumn = others.find((column) => namesValue(table.headers[column]!));
  const isLong = namingAttributes !== undefined && valueColumn !== undefined;
  const columns = isLong ? [valueColumn] : attributeColumns(table, rows, others, origin);

  const number = table.numbers(columns);
  const attributes = new Map<string, Map<string, number>>();
  const spellings = new Map<string, string>();
  const namedIn = (row: Row, column: number): string => {
    const typed = table.text(row, column);
    if (typed === "") throw table.cellError(row, column, "is empty here; name the attribute");
    if (!spellings.has(foldName(typed))) spellings.set(foldName(typed), typed);
    return spellings.get(foldName(typed))!;
  };
  for (const row of rows) {
    const name = variableOf(table, row, naming, variables, origin);
    for (const column of columns) {
      const attribute = isLong ? namedIn(row, namingAttributes) : table.headers[column]!;
      const amounts = attributes.get(attribute) ?? new Map<string, number>();
      if (amounts.has(name)) throw origin.error(`${quote(name)} is listed twice; keep one`, lineOf(row, column));
      const amount = number(row, column);
      if (amount === null)
        throw table.cellError(row, column, "has no value here; give the amount, or 0 where there is none");
      attributes.set(attribute, amounts.set(name, amount));
    }
  }
  const unlisted = [...variables.names].filter((name) =>
    [...attributes.values()].some((amounts) => !amounts.has(name)),
  );
  if (unlisted.length > 0) origin.warn(`an attribute is 0 where a variable is not listed: ${quoteSome(unlisted)}`);
  return Object.fromEntries(Array.from(attributes, ([attribute, amounts]) => [attribute, Object.fromEntries(amounts)]));
}

/** The table with a row for each variable, and how the rows name them. */
async function openByVariable(
  source: Source,
  model: Model,
  options: TableOptions,
): Promise<{ table: Table; naming: Naming }> {
  const { variables } = namesOf(model);
  const recognizes = (name: string): boolean => variables.has(name);
  let sheet = await sheetOf(await contentOf(source, options), recognizes, options);
  const { origin } = sheet;
  const { across, down } = layoutOf(sheet.sample, recognizes);
  if (across > Math.max(1, down)) {
    const grid = transposeGrid(sheet.grid, 0, () => false, origin);
    sheet = { ...sheet, grid, sample: firstRows(grid.rows(), sampleSize) };
  }
  const position = headerOverNumbers(sheet.sample, recognizes);
  if (position === undefined) {
    const reason =
      "the table has no header over numbers; name the attributes in a first row, and give a row for each variable";
    throw origin.error(reason, sheet.sample[0]!.line);
  }
  const table = new Table(sheet, position);
  const sample = firstRows(table.rows(), sampleSize).map(({ cells }) =>
    table.headers.map((_, at) => textOf(cells[at])),
  );
  const columns = [...table.headers.keys()];
  // Columns of indexes alone, such as from and to, will do where the model has one family of variables.
  const families = new Set(model.variables.map(({ name }) => /^[^([_]*/.exec(name)![0]));
  const stems = [...columns.slice(0, 4), ...(families.size === 1 ? families : [])];
  const naming = findNaming(table.headers, sample, { stems, columns }, (typed) => variables.matches(typed)[0]);
  if (naming && columnsOf(naming).length > 0) return { table, naming };
  throw table.headerError(0, `no column lists the model's variables; add one, with ${quoteSome([...variables.names])}`);
}

function variableOf(table: Table, row: Row, naming: Naming, variables: NameIndex, origin: Origin): string {
  const [stem, ...indexes] = partsOf(naming, (column) => table.text(row, column));
  const typed = indexed(stem!, indexes);
  const line = lineOf(row, columnsOf(naming)[0]);
  const name = variables.only(typed, origin.place(line));
  if (name !== undefined) return name;
  throw origin.error(
    `${quote(typed)} is no variable of the model${suggest(typed, variables.names) || "; rename or remove it"}`,
    line,
  );
}

/** The named columns that hold numbers. One of text alone describes the variables, and is no attribute. */
function attributeColumns(table: Table, rows: readonly Row[], others: readonly number[], origin: Origin): number[] {
  const columns = others.filter((column) => {
    const header = table.headers[column]!;
    const cells = rows.map((row) => table.text(row, column));
    if (header === "" && column > 0 && !cells.every(isMissing)) {
      throw table.headerError(column, `column ${column + 1} has no header; name its attribute, or remove it`);
    }
    if (header === "") return false;
    if (cells.some(isNumber) || cells.every(isMissing)) return true;
    origin.warn(`${quote(header)} holds no numbers, so it is not read as an attribute`, table.headerPlace.line);
    return false;
  });
  if (columns.length === 0) throw table.headerError(0, "the table has no attribute; add a column of numbers for each");
  return columns;
}

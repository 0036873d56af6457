import { InputError } from "@quantile-io/core";
import { checkArgument, suggest, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Source, TableOptions } from "@quantile-io/io";
import { foldName, type Row, readTable, TABLE_OPTIONS, type Table } from "@quantile-io/io/internal";
import type { Day } from "./diary.js";
import type { Food } from "./table.js";

export interface DiaryOptions extends TableOptions {
  /** Reads an empty cell as none eaten. Without it, an empty cell was not recorded. */
  readonly emptyIsZero?: boolean | undefined;
}

const LIST_HEADERS = ["date", "day", "food", "servings"];
/** Headers that hold numbers in many diaries, and are plainly no food. */
const LABELS = /^(|date|day|week|month|year|id|index|person|patient|client|#|unnamed:_\d+)$/;

/**
 * Reads a row for each day with a column for each food, or a row for each helping with the columns date, food and
 * servings. In the second form, a food that a day does not list was not eaten.
 */
export async function readDiary(source: Source, foods: readonly Food[], options: DiaryOptions = {}): Promise<Day[]> {
  checkArgument("readDiary", "foods", foods, "a list");
  warnOfUnknownOptions("readDiary", options, [...TABLE_OPTIONS, "emptyIsZero"]);
  const names = foods.map(({ name }) => name);
  const isList = await listsHelpings(source, options);
  const table = await readTable(source, { ...options, names: isList ? LIST_HEADERS : names });
  const days = isList ? readHelpings(table, names) : readDays(table, names, options);
  if (days.length === 0) throw new InputError("there is no day below the header; add a row", table.headerPlace);
  return days;
}

/** Asked apart from the foods' names, which run down a list and would make it look transposed. */
async function listsHelpings(source: Source, options: TableOptions): Promise<boolean> {
  try {
    const table = await readTable(source, { ...options, names: LIST_HEADERS, onWarning: undefined });
    const found = [table.find("date") ?? table.find("day"), table.find("food"), table.find("servings")];
    return found.filter((column) => column !== undefined).length > 1;
  } catch (error) {
    // The reading that follows reports whatever is really wrong.
    if (error instanceof InputError) return false;
    throw error;
  }
}

function readDays(table: Table, names: readonly string[], { emptyIsZero, onWarning }: DiaryOptions): Day[] {
  const columns = names.map((name) => table.column(name, names));
  const date = table.find("date") ?? table.find("day");
  const read = servingsReader(table, columns);
  const rows = table.entries();
  const days = rows.map((row) => {
    const servings = names.map((name, at) => [name, read(row, columns[at]!) ?? (emptyIsZero ? 0 : null)]);
    return dayOf(table, row, date, Object.fromEntries(servings));
  });

  const gap = days.findIndex(({ servings }) => Object.values(servings).includes(null));
  if (gap >= 0) {
    const reason = "an empty cell is read as not recorded; if it means that none was eaten, set `emptyIsZero`";
    onWarning?.(new InputError(reason, table.place(rows[gap]!)).message);
  }
  table.headers.forEach((header, column) => {
    if (columns.includes(column) || LABELS.test(foldName(header))) return;
    const cells = rows.map((row) => table.text(row, column)).filter((text) => text !== "");
    if (cells.length === 0 || !cells.every((text) => /^[\d.,]+$/.test(text))) return;
    onWarning?.(table.headerError(column, `"${header}" is not among the foods, so it is left out`).message);
  });
  return days;
}

function readHelpings(table: Table, names: readonly string[]): Day[] {
  const date = table.find("day") === undefined ? table.column("date") : (table.find("date") ?? table.column("day"));
  const [food, amount] = [table.column("food"), table.column("servings")];
  const read = servingsReader(table, [amount]);
  const known = new Map(names.map((name) => [foldName(name), name]));
  const days = new Map<string, { row: Row; eaten: Map<string, number | null> }>();
  for (const row of table.entries()) {
    const [when, typed] = [table.text(row, date), table.text(row, food)];
    if (when === "") throw new InputError("this row has no date; give one in every row", table.place(row, date));
    if (typed === "") throw new InputError("this row names no food; fill it in, or remove the row", table.place(row));
    const name = known.get(foldName(typed));
    if (name === undefined) {
      const remedy = suggest(typed, names) || "; add it to them, or remove the row";
      throw new InputError(`"${typed}" is not among the foods${remedy}`, table.place(row, food));
    }
    if (!days.has(when)) days.set(when, { row, eaten: new Map(names.map((one) => [one, 0])) });
    const { eaten } = days.get(when)!;
    const [before, more] = [eaten.get(name)!, read(row, amount)];
    eaten.set(name, before === null || more === null ? null : before + more);
  }
  return [...days.values()].map(({ row, eaten }) => dayOf(table, row, date, Object.fromEntries(eaten)));
}

function servingsReader(table: Table, columns: readonly number[]): (row: Row, column: number) => number | null {
  const number = table.numbers(columns);
  return (row, column) => {
    const value = number(row, column);
    if (value === null || value >= 0) return value;
    const reason = `column "${table.headers[column]}" holds ${value}; servings must be 0 or more`;
    throw new InputError(reason, table.place(row, column));
  };
}

function dayOf(table: Table, row: Row, dateColumn: number | undefined, servings: Day["servings"]): Day {
  const date = dateColumn === undefined ? "" : table.text(row, dateColumn);
  const { line } = table.place(row);
  return { ...(date !== "" && { date }), servings, ...(line !== undefined && { line }) };
}

import { InputError } from "@quantile-io/core";
import { checkArgument, foldName, suggest, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Source, TableOptions } from "@quantile-io/io";
import { NameIndex, type Row, readTable, rowsByPeriod, TABLE_OPTIONS, type Table } from "@quantile-io/io/internal";
import type { Day } from "./diary.js";
import type { Food } from "./table.js";

export interface DiaryOptions extends TableOptions {
  /** Reads an empty cell as none eaten. Without it, an empty cell was not recorded. */
  readonly emptyIsZero?: boolean | undefined;
}

const DATES = ["date", "day"];
const LIST_HEADERS = [...DATES, "food", "servings"];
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
  return isList ? readHelpings(table, names) : readDays(table, names, options);
}

/** Asked apart from the foods' names, which run down a list and would make it look transposed. */
async function listsHelpings(source: Source, options: TableOptions): Promise<boolean> {
  try {
    const table = await readTable(source, { ...options, names: LIST_HEADERS, onWarning: undefined });
    const found = [table.findAny(DATES), table.find("food"), table.find("servings")];
    return found.filter((column) => column !== undefined).length > 1;
  } catch (error) {
    // The reading that follows reports whatever is really wrong.
    if (error instanceof InputError) return false;
    throw error;
  }
}

function readDays(table: Table, names: readonly string[], { emptyIsZero }: DiaryOptions): Day[] {
  const columns = names.map((name) => table.column(name, names));
  const date = table.findAny(DATES);
  const read = table.amounts(columns);
  const rows = table.entries("day");
  const days = rows.map((row) => {
    const servings = names.map((name, at) => [name, read(row, columns[at]!) ?? (emptyIsZero ? 0 : null)]);
    return dayOf(table, row, date === undefined ? "" : table.text(row, date), Object.fromEntries(servings));
  });

  const gap = days.findIndex(({ servings }) => Object.values(servings).includes(null));
  if (gap >= 0) {
    const reason = "an empty cell is read as not recorded; if it means that none was eaten, set `emptyIsZero`";
    table.warnOfRow(rows[gap]!, reason);
  }
  // Only neighbours are compared, since "Mon" comes again each week.
  const dates = days.map(({ date = "" }) => withoutTime(date));
  const again = dates.findIndex((date, k) => date !== "" && date === dates[k - 1]);
  if (again >= 0) {
    const reason = `"${dates[again]}" has a second row here, which is read as another day; give each day one row`;
    table.warnOfRow(rows[again]!, reason);
  }
  table.headers.forEach((header, column) => {
    if (columns.includes(column) || LABELS.test(foldName(header))) return;
    const cells = rows.map((row) => table.text(row, column)).filter((text) => text !== "");
    if (cells.length === 0 || !cells.every((text) => /^[\d.,]+$/.test(text))) return;
    table.warnOfHeader(column, `"${header}" is not among the foods, so it is left out`);
  });
  return days;
}

function readHelpings(table: Table, names: readonly string[]): Day[] {
  const date = table.findAny(DATES) ?? table.column("date");
  const [food, amount] = [table.column("food"), table.column("servings")];
  const read = table.amounts([amount]);
  const known = new NameIndex(names);
  const foodOf = (row: Row): string => {
    const name = table.name(row, food, known);
    if (name === "") throw table.rowError(row, "this row names no food; fill it in, or remove the row");
    if (known.names.has(name)) return name;
    const remedy = suggest(name, names) || "; add it to them, or remove the row";
    throw table.rowError(row, `"${name}" is not among the foods${remedy}`, food);
  };
  return Array.from(rowsByPeriod(table, table.entries("day"), date, withoutTime), ([when, rows]) => {
    const eaten = new Map<string, number | null>(names.map((name) => [name, 0]));
    for (const row of rows) {
      const name = foodOf(row);
      const [before, more] = [eaten.get(name)!, read(row, amount)];
      eaten.set(name, before === null || more === null ? null : before + more);
    }
    return dayOf(table, rows[0]!, when, Object.fromEntries(eaten));
  });
}

/** "2025-03-31 12:30" as "2025-03-31". */
const withoutTime = (date: string): string => date.replace(/(?<=\d)(?:T|,? +)\d\d?:\d\d.*$/, "");

function dayOf(table: Table, row: Row, date: string, servings: Day["servings"]): Day {
  const { line } = table.place(row);
  return { ...(date !== "" && { date }), servings, ...(line !== undefined && { line }) };
}

import type { Road } from "@quantile-io/core";
import { checkSize, refuseUnknownOptions } from "@quantile-io/core/internal";
import type { Source, TableOptions } from "@quantile-io/io";
import {
  flagIn,
  isMissing,
  NameIndex,
  quote,
  type Row,
  readTable,
  TABLE_OPTIONS,
  type Table,
} from "@quantile-io/io/internal";
import { countsRows, holdsNumbers } from "../../kind/columns.js";
import { keptName, nameIn, rowsOf } from "./cells.js";
import { endColumns, headers } from "./headers.js";

export interface RoadOptions extends TableOptions {
  /** The columns that a road's cost is made of. Default: all that hold numbers, or yes and no. */
  readonly attributes?: readonly string[];
  /** Columns that are no attributes, whatever they hold. */
  readonly labels?: readonly string[];
  /** Whether a road also leads back, where no column says. Default false. */
  readonly twoWay?: boolean;
}

/** Reads a table with a row for each road: `from`, `to`, perhaps a name and `two_way`, and its attributes. */
export async function readRoads(source: Source, options: RoadOptions = {}): Promise<Road[]> {
  refuseUnknownOptions("readRoads", options, [...TABLE_OPTIONS, "attributes", "labels", "twoWay"]);
  const { ends, road, roadName, twoWay, oneWay } = headers;
  const names = [...ends, ...road, ...roadName, ...twoWay, ...oneWay, ...(options.attributes ?? [])];
  const table = await readTable(source, { transpose: false, ...definedIn(options), names });
  if (table.findAny(["path"]) !== undefined) {
    throw table.headerError(0, "this looks like a table of trips, where the roads are expected; give the roads first");
  }
  const { from, to } = endColumns(table);
  const rows = rowsOf(table, "road");
  checkSize("variables", rows.length, table.headerPlace);
  const nameAt = table.findAny([...road, ...roadName]);
  const isTwoWay = directionReader(table, options.twoWay ?? false);
  const attributesOf = attributesReader(table, rows, attributeColumns(table, rows, [from, to], options));
  return rows.map((row) => {
    const name = nameAt === undefined ? "" : keptName(table.text(row, nameAt));
    return {
      from: nameIn(table, row, from),
      to: nameIn(table, row, to),
      ...(name !== "" && { name }),
      ...(isTwoWay(row) && { twoWay: true }),
      attributes: attributesOf(row),
    };
  });
}

/** Without the options that are `undefined`, which would hide a default. */
export const definedIn = <Options extends object>(options: Options): Options =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Options;

function directionReader(table: Table, byDefault: boolean): (row: Row) => boolean {
  const twoWayAt = table.findAny(headers.twoWay);
  const column = twoWayAt ?? table.findAny(headers.oneWay);
  if (column === undefined) return () => byDefault;
  return (row) => {
    const text = table.text(row, column);
    const answer = isMissing(text) ? 0 : flagIn(text);
    if (answer === undefined) throw table.cellError(row, column, `holds ${quote(text)}; give yes or no`);
    return (answer === 1) === (column === twoWayAt);
  };
}

/** By the attribute's name. */
function attributeColumns(
  table: Table,
  rows: readonly Row[],
  ends: readonly number[],
  { attributes, labels = [] }: RoadOptions,
): Map<string, number> {
  if (attributes) return new Map(attributes.map((name) => [name, table.column(name, attributes)]));
  const others = new NameIndex([...headers.road, ...headers.roadName, ...headers.twoWay, ...headers.oneWay, ...labels]);
  const isIndex = (header: string, column: number): boolean =>
    /^(?:index|row|osmid|key|.*[_ ]id)$/i.test(header) || (column === 0 && countsRows(table, rows, column));
  return new Map(
    table.headers.flatMap((header, column) => {
      if (header === "" || ends.includes(column) || others.has(header) || isIndex(header, column)) return [];
      return holdsNumbers(table, rows, column) || holdsAnswers(table, rows, column) ? [[header, column] as const] : [];
    }),
  );
}

function holdsAnswers(table: Table, rows: readonly Row[], column: number): boolean {
  const isAnswer = (row: Row): boolean => flagIn(table.text(row, column)) !== undefined;
  return rows.every((row) => isAnswer(row) || isMissing(table.text(row, column))) && rows.some(isAnswer);
}

function attributesReader(
  table: Table,
  rows: readonly Row[],
  columns: ReadonlyMap<string, number>,
): (row: Row) => Road["attributes"] {
  const answers = new Set([...columns.values()].filter((column) => holdsAnswers(table, rows, column)));
  const number = table.numbers([...columns.values()].filter((column) => !answers.has(column)));
  const warned = new Set<number>();
  const amountAt = (row: Row, column: number): number => {
    if (answers.has(column)) return flagIn(table.text(row, column)) ?? 0;
    const amount = number(row, column);
    if (amount === null && !warned.has(column)) {
      warned.add(column);
      table.warnOfRow(row, `${quote(table.headers[column]!)} has no value here; each such gap is read as 0`);
    }
    return amount ?? 0;
  };
  const listed = [...columns];
  return (row) => Object.fromEntries(listed.map(([name, column]) => [name, amountAt(row, column)]));
}

import { suggest } from "@quantile-io/core/internal";
import { andOthers, quote, quoteSome } from "../file/origin.js";
import type { Listing } from "../long/listing.js";
import { firstRowsOf } from "../long/partition.js";
import type { Cell, Row } from "../table/grid.js";
import type { Table } from "../table/table.js";
import { type ChoiceContext, closingWords } from "./context.js";
import { type LongPlan, textsOf } from "./long-plan.js";
import { areFlags, flagIn } from "./words.js";

/** A column of the wide table. `row` is the listing's row for its option, or -1 where the case has none. */
interface OptionColumn {
  readonly ending: string;
  readonly cell: (row: number) => Cell;
}

/** The table in qio's own layout, with a row for each choice. An option with no row was not on offer. */
export function widenChoices(table: Table, listing: Listing, plan: LongPlan, context: ChoiceContext): Table {
  const { names } = context.options;
  const { cases, shared, choice, availableAt } = plan;
  checkNamedColumns(listing, plan, context);
  const sources = sourcesOf(listing, plan, context);
  const rowsOf = (part: number): Int32Array => sources.subarray(part * names.length, (part + 1) * names.length);
  const listed = [...Array(cases.count).keys()].filter((part) => rowsOf(part).some((row) => row >= 0));
  const hasGaps = listed.some((part) => rowsOf(part).includes(-1));

  const columns: OptionColumn[] = plan.attributes.map(({ name, column }) => {
    const read = cellReader(listing, column);
    return { ending: `.${name}`, cell: (row) => (row < 0 ? "" : read(row)) };
  });
  if (hasGaps || availableAt !== undefined) {
    const read = availableAt === undefined ? () => 1 : cellReader(listing, availableAt);
    columns.unshift({ ending: ".upper", cell: (row) => (row < 0 ? 0 : read(row)) });
  }
  if (choice) columns.push({ ending: "", cell: (row) => Number(row >= 0 && choice.isTaken(row)) });

  const firsts = firstRowsOf(cases);
  const rows = listed.map((part): Row => {
    const first = firsts[part]!;
    const own = [...rowsOf(part)];
    const line = listing.lines[first];
    return {
      cells: [...shared.map((at) => listing.cell(first, at)), ...columns.flatMap(({ cell }) => own.map(cell))],
      lines: [...shared.map(() => line), ...columns.flatMap(() => own.map((row) => listing.lines[row] ?? line))],
      line,
    };
  });
  explain(table, plan, { count: rows.length, hasGaps }, context);
  const headers = columns.flatMap(({ ending }) => names.map((name) => name + ending));
  return table.derived([...shared.map((at) => listing.headers[at]!), ...headers], rows);
}

function cellReader(listing: Listing, column: number): (row: number) => Cell {
  if (!areFlags(textsOf(listing, column))) return (row) => listing.cell(row, column);
  return (row) => flagIn(listing.text(row, column)) ?? listing.cell(row, column);
}

/** For each case and option, the listing's row. */
function sourcesOf(listing: Listing, { cases, options, optionAt }: LongPlan, context: ChoiceContext): Int32Array {
  const { names } = context.options;
  const positions = new Map(names.map((name, j) => [name, j]));
  const sources = new Int32Array(cases.count * names.length).fill(-1);
  const strays: number[] = [];
  for (const [row, option] of options.entries()) {
    if (option === undefined) {
      strays.push(row);
      continue;
    }
    const at = cases.parts[row]! * names.length + positions.get(option)!;
    if (sources[at]! >= 0) {
      const reason = `line ${listing.lines[sources[at]!]} has ${quote(option)} for the same choice`;
      throw context.origin.error(
        `${reason}; remove one, or add a column that tells the choices apart`,
        listing.lines[row],
      );
    }
    sources[at] = row;
  }
  if (strays.length > 0) {
    const text = listing.text(strays[0]!, optionAt);
    const reason = `this row is skipped${andOthers(strays.length - 1)}: ${quote(text)} is not one of the options`;
    context.origin.warn(reason + suggest(text, names), listing.lines[strays[0]!]);
  }
  return sources;
}

/** A feature, or any other column that the caller has named, must hold one value for each choice. */
function checkNamedColumns(listing: Listing, { varying, cases }: LongPlan, context: ChoiceContext): void {
  const column = varying.find((at) => context.freeHeader(listing.headers[at]!) === undefined);
  if (column === undefined) return;
  const [{ parts }, firsts] = [listing.partitionByName([column]), firstRowsOf(cases)];
  const row = parts.findIndex((part, row) => part !== parts[firsts[cases.parts[row]!]!]);
  throw context.origin.error(
    `${quote(listing.headers[column]!)} changes within one choice; give it one value, or name it in \`attributes\``,
    listing.lines[row],
  );
}

function explain(
  table: Table,
  { cases, optionAt, choice, availableAt, varying, counting }: LongPlan,
  { count, hasGaps }: { readonly count: number; readonly hasGaps: boolean },
  context: ChoiceContext,
): void {
  const named = (...columns: number[]): string => quoteSome(columns.map((at) => table.headers[at]!));
  const unread = varying.filter((at) => table.headers[at] !== "");
  if (unread.length > 0) {
    table.warnOfHeader(
      0,
      `columns that differ between the options are not read: ${named(...unread)}; to weigh them, name them in \`attributes\``,
    );
  }
  const ending = closingWords(choice ? context : { ...context, choiceColumn: "" }, counting);
  if (ending === "" || context.valueColumn !== undefined) return;
  const parts = [
    `this is read as a long table of ${count === 1 ? "one choice" : `${count} choices`}`,
    count > 1 && ` told apart by ${cases.keys.length > 0 ? named(...cases.keys) : "the order of the rows"}`,
    `, with the options in ${named(optionAt)}`,
    availableAt !== undefined && `, those on offer in ${named(availableAt)}`,
    choice && ` and the one taken in ${named(choice.column)}`,
    hasGaps && "; an option with no row was not on offer",
  ];
  table.warnOfHeader(0, parts.filter(Boolean).join("") + ending);
}

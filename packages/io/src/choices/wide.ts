import { suggest } from "@quantile-io/core/internal";
import { quote, quoteSome } from "../file/origin.js";
import type { Cell, Row } from "../table/grid.js";
import { isMissing } from "../table/number-text.js";
import type { Table } from "../table/table.js";
import { type ChoiceContext, closingWords } from "./context.js";
import { codeIn } from "./option-names.js";
import { areFlags, flagIn, namesAvailability, namesChoice, namesOption } from "./words.js";

/** What a header says of one option: whether it was taken, whether it was on offer, or an attribute's amount. */
export interface OptionHeader {
  readonly option: string;
  /** What follows the option's name in qio's own layout. */
  readonly ending: "" | ".upper" | `.${string}`;
}

export function optionHeader(typed: string, context: ChoiceContext): OptionHeader | undefined {
  const header = context.freeHeader(typed);
  if (header === undefined) return undefined;
  const bare = codeIn(header) === undefined ? context.options.named(header) : undefined;
  if (bare !== undefined) return { option: bare, ending: "" };
  const { option, rest } = context.options.inHeader(header) ?? {};
  if (option === undefined || rest === undefined) return undefined;
  const [attribute] = context.attributes.matches(rest);
  if (attribute !== undefined) return { option, ending: `.${attribute}` };
  if (namesAvailability(rest)) return { option, ending: ".upper" };
  return namesChoice(rest) && rest.length > 1 ? { option, ending: "" } : undefined;
}

/** A table with a row for each choice, in qio's own layout. */
export function respellChoices(table: Table, context: ChoiceContext): Table {
  const uses = table.headers.map((header) => optionHeader(header, context));
  const headers = uses.map((use, at) => (use ? use.option + use.ending : table.headers[at]!));
  const twice = headers.findIndex((header, at) => uses[at] && headers.indexOf(header) < at);
  if (twice >= 0) {
    const earlier = quote(table.headers[headers.indexOf(headers[twice]!)]!);
    throw table.headerError(
      twice,
      `header ${quote(table.headers[twice]!)}: it gives the same as ${earlier}; remove one`,
    );
  }
  const labels = [...uses.keys()].filter((at) => !uses[at]);
  const rows = [...table.rowsBeforeTotals(labels, "a choice")].map((row) => ({ ...row, cells: row.cells.slice() }));
  const textsIn = (column: number): Set<string> => new Set(rows.map((row) => table.text(row, column)));
  for (const column of uses.keys()) {
    const hasWord = uses[column] && rows.some(({ cells }) => isWord(cells[column]));
    if (!hasWord || !areFlags(textsIn(column))) continue;
    const gap = uses[column]!.ending === "" ? 0 : "";
    for (const row of rows) row.cells[column] = flagIn(table.text(row, column)) ?? gap;
  }
  const add = (header: string, cellOf: (row: Row) => Cell): void => {
    for (const row of rows) row.cells[headers.length] = cellOf(row);
    headers.push(header);
  };
  for (const [option, isOffered] of offersByGaps(table, rows, uses)) add(`${option}.upper`, isOffered);

  const hasValues = uses.some((use) => use?.ending === "") && context.choiceColumn === undefined;
  const choiceAt = context.wantsValues && !hasValues ? choiceColumn(table, labels, textsIn, context) : undefined;
  let counting: string | undefined;
  if (choiceAt !== undefined) {
    const read = context.options.inColumn(textsIn(choiceAt));
    counting = read.counting;
    checkChoices(table, rows, choiceAt, read.options, context);
    for (const option of context.options.names) {
      const own = headers.indexOf(option);
      if (own >= 0) headers[own] = "";
      add(option, (row) => Number(read.options.get(table.text(row, choiceAt)) === option));
    }
  }
  explain(table, uses, choiceAt, choiceAt === undefined ? "" : closingWords(context, counting), context);
  return table.derived(headers, rows);
}

/** Most cells begin with a digit, which is quick to see. */
const isWord = (cell: Cell | undefined): boolean =>
  typeof cell === "string" && !(cell[0]! >= "0" && cell[0]! <= "9") && /^\s*[a-z]/i.test(cell);

/** Where no column says what was on offer, an option was not if all of its several attributes are empty. */
function offersByGaps(
  table: Table,
  rows: readonly Row[],
  uses: readonly (OptionHeader | undefined)[],
): [option: string, isOffered: (row: Row) => number][] {
  const byOption = new Map<string, number[]>();
  for (const [at, use] of uses.entries()) {
    if (use?.ending) byOption.set(use.option, [...(byOption.get(use.option) ?? []), at]);
  }
  return [...byOption].flatMap(([option, columns]) => {
    if (columns.length < 2 || columns.some((at) => uses[at]!.ending === ".upper")) return [];
    const isOffered = (row: Row): number => Number(!columns.every((at) => isMissing(table.text(row, at))));
    const first = rows.find((row) => !isOffered(row));
    if (!first) return [];
    table.warnOfRow(
      first,
      `${quote(option)} has no amounts here, so it was not on offer, and likewise in each such row`,
    );
    return [[option, isOffered]];
  });
}

function choiceColumn(
  table: Table,
  columns: readonly number[],
  textsIn: (column: number) => Set<string>,
  { choiceColumn: asked, options, freeHeader }: ChoiceContext,
): number | undefined {
  if (asked !== undefined) return table.column(asked);
  const free = columns.filter((at) => freeHeader(table.headers[at]!) !== undefined);
  const holds = (at: number, test: (text: string) => boolean): boolean => [...textsIn(at)].some(test);
  const naming = free.filter((at) => holds(at, (text) => codeIn(text) === undefined && !!options.named(text)));
  const under = (isWord: (header: string) => boolean): number[] =>
    free.filter((at) => isWord(table.headers[at]!) && options.inColumn(textsIn(at)).options.size > 0);
  const found = [under(namesChoice), under(namesOption), naming].find(({ length }) => length > 0) ?? [];
  if (found.length < 2) return found[0];
  const names = quoteSome(found.map((at) => table.headers[at]!));
  throw table.headerError(found[0]!, `the option taken may be in any of ${names}; set \`choiceColumn\``);
}

/** A gap, 0 or a negative code is a row that chose nothing. Anything else must be an option. */
function checkChoices(
  table: Table,
  rows: readonly Row[],
  column: number,
  known: ReadonlyMap<string, string>,
  { options }: ChoiceContext,
): void {
  for (const row of rows) {
    const text = table.text(row, column);
    if (known.has(text) || isMissing(text) || Number(text) <= 0) continue;
    const remedy = suggest(text, options.names) || "; correct it, or empty the cell if nothing was chosen";
    throw table.cellError(
      row,
      column,
      `holds ${quote(text)}, which is none of the options ${quoteSome(options.names)}${remedy}`,
    );
  }
}

/** Says what differs from qio's own layout, unless the caller has confirmed it. */
function explain(
  table: Table,
  uses: readonly (OptionHeader | undefined)[],
  choiceAt: number | undefined,
  ending: string,
  { choiceColumn: asked }: ChoiceContext,
): void {
  const isForeign = (at: number): boolean =>
    uses[at] !== undefined && !table.headers[at]!.toLowerCase().endsWith(uses[at].ending.toLowerCase());
  const foreign = [...uses.keys()].filter(isForeign);
  const offer = foreign.find((at) => uses[at]!.ending === ".upper");
  const amount = foreign.find((at) => uses[at]!.ending !== ".upper");
  const header = (at: number): string => quote(table.headers[at]!);
  const parts = [
    choiceAt !== undefined && `the option taken is in ${header(choiceAt)}`,
    offer !== undefined && `${header(offer)} and its like say what was on offer`,
    amount !== undefined &&
      `${header(amount)} is the ${uses[amount]!.ending.slice(1)} of ${quote(uses[amount]!.option)}, and so on`,
  ].filter(Boolean);
  if (parts.length === 0 || (asked !== undefined && ending === "")) return;
  table.warnOfHeader(0, `this is read as a table with a row for each choice: ${parts.join("; ")}${ending}`);
}

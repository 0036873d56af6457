// What each column stands for in a table with a row for each option of each choice.
import { quoteSome } from "../file/origin.js";
import type { Listing } from "../long/listing.js";
import { firstRowsOf, refine } from "../long/partition.js";
import { isMissing } from "../table/number-text.js";
import type { Table } from "../table/table.js";
import { type Cases, findCases } from "./cases.js";
import type { ChoiceContext } from "./context.js";
import { areFlags, flagIn, namesAvailability, namesChoice, namesOption } from "./words.js";

export interface LongPlan {
  readonly optionAt: number;
  /** By row; nothing where the row names no option. */
  readonly options: readonly (string | undefined)[];
  readonly counting: string | undefined;
  readonly cases: Cases;
  readonly choice: { readonly column: number; readonly isTaken: (row: number) => boolean } | undefined;
  readonly availableAt: number | undefined;
  readonly attributes: readonly { readonly name: string; readonly column: number }[];
  /** The other columns: those with one value in each case, and those with several. */
  readonly shared: readonly number[];
  readonly varying: readonly number[];
}

/** Each text of a column, once. */
export function textsOf(listing: Listing, column: number): string[] {
  return Array.from(firstRowsOf(listing.partition([column])), (row) => listing.text(row, column));
}

/** Nothing where the table is not one of choices in long form. */
export function planLongTable(table: Table, listing: Listing, context: ChoiceContext): LongPlan | undefined {
  const headers = listing.headers.map((header) => context.freeHeader(header));
  const free = [...headers.keys()].filter((at) => headers[at] !== undefined);
  const attributes = free.flatMap((column) =>
    context.attributes.matches(headers[column]!).map((name) => ({ name, column })),
  );
  const asked = context.choiceColumn ?? context.valueColumn;
  const askedAt = asked === undefined ? undefined : context.wantsValues ? table.column(asked) : table.find(asked);
  const availableAt = free.find((at) => at !== askedAt && namesAvailability(headers[at]!));
  const spare = free.filter(
    (at) => at !== askedAt && at !== availableAt && attributes.every(({ column }) => column !== at),
  );
  const optionAt =
    context.nameColumn === undefined ? optionColumn(listing, spare, context) : table.column(context.nameColumn);
  if (optionAt === undefined) return undefined;
  const { options: byText, counting } = context.options.inColumn(textsOf(listing, optionAt));
  const options = listing.lines.map((_, row) => byText.get(listing.text(row, optionAt)));
  // Names such as "oven.rhs" among the options make it a list of values.
  if (byText.size < 2 || options.filter(Boolean).length < LEAST_KNOWN * listing.length) return undefined;
  if (textsOf(listing, optionAt).some((text) => !byText.has(text) && /\.\p{L}/u.test(text))) return undefined;

  const others = [...headers.keys()].filter((at) => at !== optionAt && (spare.includes(at) || !free.includes(at)));
  const keys = others.filter((at) => !(namesChoice(listing.headers[at]!) && areFlags(textsOf(listing, at))));
  const cases = findCases(listing, listing.partitionByName([optionAt]), keys);
  const repeats = listing.length - refine(cases, listing.partitionByName([optionAt])).count;
  if (cases.count + repeats > MOST_CASES * listing.length) return undefined;

  const isShared = (column: number): boolean => refine(cases, listing.partitionByName([column])).count === cases.count;
  const unused = spare.filter((at) => at !== optionAt && !cases.keys.includes(at));
  const choice = choiceOf(askedAt === undefined ? unused : [askedAt], { table, listing, cases, options }, context);
  if (!choice && (context.wantsValues || (attributes.length === 0 && !namesOption(listing.headers[optionAt]!)))) {
    return undefined;
  }
  const rest = others.filter((at) => at !== choice?.column);
  const shared = rest.filter(isShared);
  const varying = rest.filter((at) => !shared.includes(at));
  return { optionAt, options, counting, cases, choice, availableAt, attributes, shared, varying };
}

/** Shares of the rows: at least so many name an option, and at most so many begin a case or repeat an option in one. */
const LEAST_KNOWN = 0.5;
const MOST_CASES = 0.75;

/** A column of numbers counts only under a header such as "alt". */
function optionColumn(listing: Listing, columns: readonly number[], { options }: ChoiceContext): number | undefined {
  const isWorded = (at: number): boolean => namesOption(listing.headers[at]!);
  const named = (at: number): number =>
    textsOf(listing, at).filter((text) => /\p{L}/u.test(text) && options.named(text) !== undefined).length;
  const candidates = columns.filter((at) => !namesChoice(listing.headers[at]!));
  const naming = candidates.filter((at) => named(at) > 1);
  return naming.find(isWorded) ?? naming[0] ?? candidates.find(isWorded);
}

/** The column that marks each case's chosen row, or that repeats the chosen option in all its rows. */
function choiceOf(
  columns: readonly number[],
  { table, listing, cases, options }: Pick<LongPlan, "cases" | "options"> & { table: Table; listing: Listing },
  context: ChoiceContext,
): LongPlan["choice"] {
  const isAsked = (context.choiceColumn ?? context.valueColumn) !== undefined;
  const readings = columns.flatMap((column) => {
    const isWorded = isAsked || namesChoice(listing.headers[column]!);
    const texts = textsOf(listing, column);
    const isShared = refine(cases, listing.partitionByName([column])).count === cases.count;
    if (!isShared && areFlags(texts)) {
      return { column, isWorded, isTaken: (row: number) => flagIn(listing.text(row, column)) === 1 };
    }
    const named = isShared && isWorded ? context.options.inColumn(texts.filter((text) => !isMissing(text))) : undefined;
    // A solver lists only what is not 0, so a column of nothing but 1 holds values.
    if (!named || named.options.size < 2) return [];
    return {
      column,
      isWorded,
      isTaken: (row: number) => named.options.get(listing.text(row, column)) === options[row],
    };
  });
  const marksOne = ({ isTaken }: (typeof readings)[number]): boolean => {
    const counts = new Int32Array(cases.count);
    for (const [row, part] of cases.parts.entries()) if (isTaken(row)) counts[part]!++;
    return counts.filter((count) => count === 1).length >= LEAST_MARKED * cases.count;
  };
  const worded = readings.filter(({ isWorded }) => isWorded);
  const found = worded.length === 1 ? worded : (worded.length > 0 ? worded : readings).filter(marksOne);
  if (found.length < 2 || !context.wantsValues) return found[0];
  const names = quoteSome(found.map(({ column }) => listing.headers[column]!));
  throw table.headerError(found[0]!.column, `the option taken may be in any of ${names}; set \`choiceColumn\``);
}

/** A column under any header marks the choice where it marks one row in this share of the cases. */
const LEAST_MARKED = 0.8;

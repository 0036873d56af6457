import type { Model } from "@quantile-io/core";
import { Origin, type Source } from "../file/origin.js";
import { Listing } from "../long/listing.js";
import { NameIndex } from "../table/names.js";
import { isMissing, isNumber } from "../table/number-text.js";
import { contentOf, orient, sheetOf, type TableOptions } from "../table/read.js";
import type { Table } from "../table/table.js";
import { possibleOptions } from "./find-options.js";
import { underFirstFullRow } from "./header.js";
import { type LongPlan, planLongTable, textsOf } from "./long-plan.js";
import { distinctNames, splitsOf } from "./option-names.js";
import { ChoiceReader, type ChoiceSettings, isChoiceWord } from "./reader.js";
import { optionHeader } from "./wide.js";
import { areFlags, namesCase } from "./words.js";

/** What a table of choices holds, as far as it shows by itself. */
export interface ChoiceSurvey {
  readonly model: Model;
  /** Those that were asked for, or else all whose amounts differ between the options. */
  readonly attributes: readonly string[];
}

/** A column of more names than this holds something else. */
const MOST_OPTIONS = 1_000;

/** Finds a table's options and attributes. It leaves warnings to `readObservations`, which reads the rows. */
export async function surveyChoices(
  source: Source,
  given: ChoiceSettings & TableOptions,
  modelOf: (options: readonly string[]) => Model,
): Promise<ChoiceSurvey> {
  const settings = { ...given, onWarning: undefined, wantsValues: true };
  const named = new NameIndex([...(given.attributes ?? []), ...(given.features ?? [])]);
  const recognizes = (header: string): boolean =>
    isChoiceWord(header, given) ||
    named.has(header) ||
    (/\p{L}[._]\p{L}/u.test(header) && !header.includes(" ") && !/[,;\t|]/.test(header)) ||
    splitsOf(header).some(({ rest }) => named.has(rest));
  const sheet = await sheetOf(await contentOf(source, settings), recognizes, settings);
  const table = (given.transpose ? undefined : underFirstFullRow(sheet)) ?? orient(sheet, recognizes, given.transpose);
  const listing = Listing.of(table, sheet.grid.mergesCells ?? false);
  if (listing.length === 0) throw table.headerError(0, "the table has a header but no choices; add a row for each");

  const stated = given.choiceOptions && [{ options: distinctNames(given.choiceOptions), isLong: false }];
  for (const { options, isLong } of stated ?? possibleOptions(table, listing, settings)) {
    const model = options.length <= MOST_OPTIONS ? modelOf(options) : undefined;
    const reader = model && options.length > 1 && ChoiceReader.for(model, settings);
    if (!reader) continue;
    const plan = !reader.namesOptionsIn(table) && planLongTable(table, listing, reader.context);
    if (!plan && (isLong || !reader.respelled(table).headers.some((header) => options.includes(header)))) continue;
    const found = plan ? longAttributes(listing, plan) : wideAttributes(table, listing, reader);
    return { model, attributes: given.attributes ?? found };
  }
  throw new Origin(given).error(
    "no column seems to hold the option taken, among two or more; name that column in `choiceColumn`, and in a long table the column of options in `nameColumn`",
    table.headerPlace.line,
  );
}

function holdsAmounts(listing: Listing, column: number): boolean {
  const texts = textsOf(listing, column).filter((text) => !isMissing(text));
  return areFlags(texts) || 2 * texts.filter(isNumber).length > texts.length;
}

function longAttributes(listing: Listing, { varying }: LongPlan): string[] {
  const isIndex = (header: string): boolean =>
    namesCase(header) || /^(?:|index|row|row_?names|unnamed.*)$/i.test(header);
  return varying
    .filter((at) => !isIndex(listing.headers[at]!) && holdsAmounts(listing, at))
    .map((at) => listing.headers[at]!);
}

/** A header such as `car_owner`, which only one option has, is no attribute. */
function wideAttributes(table: Table, listing: Listing, { context }: ChoiceReader): string[] {
  const rests = table.headers.flatMap((typed, at) => {
    const header = optionHeader(typed, context) ? undefined : context.freeHeader(typed);
    return header !== undefined && holdsAmounts(listing, at) ? (context.options.inHeader(header)?.rest ?? []) : [];
  });
  return distinctNames(rests).filter((name) => rests.filter((rest) => new NameIndex([name]).has(rest)).length > 1);
}

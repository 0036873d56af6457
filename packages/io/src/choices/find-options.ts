// A choice's options, as a table shows them where there is no model.
import { foldName } from "@quantile-io/core/internal";
import { quote, quoteSome } from "../file/origin.js";
import type { Listing } from "../long/listing.js";
import { NameIndex } from "../table/names.js";
import { isMissing, isNumber } from "../table/number-text.js";
import type { Table } from "../table/table.js";
import { textsOf } from "./long-plan.js";
import { codeIn, distinctNames, splitsOf } from "./option-names.js";
import { type ChoiceSettings, freeHeaders } from "./reader.js";
import { areFlags, flagIn, namesAvailability, namesCase, namesChoice, namesOption } from "./words.js";

/** Headers that share one part, as `mins.walk` and `mins.tram` do. The other parts may be the options. */
interface Family {
  readonly rest: string;
  readonly parts: string[];
}

/** A variable's name may not begin with a digit in a model file. */
const nameOf = (text: string): string => (codeIn(text) === undefined ? text : `option${codeIn(text)}`);

/** The lists of options that the table may hold, likeliest first. `isLong` marks those that need a long layout. */
export function* possibleOptions(
  table: Table,
  listing: Listing,
  settings: ChoiceSettings,
): Generator<{ readonly options: string[]; readonly isLong: boolean }> {
  const headers = table.headers.map(freeHeaders(settings));
  const free = [...headers.keys()].filter((at) => headers[at]);
  const under = (isWord: (header: string) => boolean): number[] => free.filter((at) => isWord(headers[at]!));
  const valuesIn = (at: number): string[] => {
    const texts = textsOf(listing, at).filter((text) => !isMissing(text) && !/^totals?$/i.test(text));
    return texts.every(isNumber) ? texts.sort((one, other) => Number(one) - Number(other)) : texts;
  };
  const wide = (texts: readonly string[]) => ({ options: distinctNames(texts.map(nameOf)), isLong: false });
  const families = familiesOf(free.map((at) => headers[at]!));
  const partsOf = (test: (family: Family) => boolean): string[] => families.filter(test).flatMap(({ parts }) => parts);

  const asked = settings.choiceColumn === undefined ? undefined : table.column(settings.choiceColumn);
  const isText = (at: number): boolean => !areFlags(valuesIn(at)) && !valuesIn(at).every(isNumber);
  const inHeaders = new NameIndex(partsOf(() => true));
  const choiceAt =
    asked ??
    under(namesChoice)[0] ??
    under(namesOption)[0] ??
    free.find((at) => isText(at) && valuesIn(at).filter((text) => inHeaders.has(text)).length > 1);
  const taken = choiceAt !== undefined && isText(choiceAt) ? valuesIn(choiceAt) : [];
  const isOffer = (at: number): boolean => splitsOf(headers[at]!).some(({ rest }) => namesAvailability(rest));
  const flagged = free.filter((at) => areFlags(valuesIn(at)) && !isOffer(at));
  const marks = flagged.map((at) => headers[at]!).filter((header) => inHeaders.has(header));
  const known = new NameIndex([...taken, ...marks]);
  const attributes = new NameIndex(settings.attributes ?? []);
  // Biogeme's tables list availability in another order than the one in which they number the options.
  const worded = [
    ...partsOf(({ rest, parts }) => attributes.has(rest) || parts.filter((part) => known.has(part)).length > 1),
    ...partsOf(({ rest }) => namesAvailability(rest) || (namesChoice(rest) && rest.length > 1)),
  ];
  if (worded.length > 0) {
    const offers = new NameIndex(worded);
    const described = partsOf(({ rest, parts }) => !namesAvailability(rest) && parts.every((part) => offers.has(part)));
    const undescribed = choiceAt === undefined ? oneHot(listing, flagged, offers).map((at) => headers[at]!) : taken;
    return yield wide([...described, ...worded, ...undescribed]);
  }

  const listed = free.filter((at) => at !== asked && !namesChoice(headers[at]!) && !namesCase(headers[at]!));
  const columns =
    settings.nameColumn === undefined
      ? [...under(namesOption), ...listed.filter(isText)]
      : [table.column(settings.nameColumn)];
  for (const at of new Set(columns)) yield { ...wide(valuesIn(at)), isLong: true };

  if (choiceAt === undefined) return yield wide(oneHot(listing, flagged).map((at) => headers[at]!));
  if (taken.length > 0) return yield wide(taken);
  const codes = valuesIn(choiceAt).filter((text) => codeIn(text) !== undefined);
  yield wide(numberedFamily(table, families, codes) ?? codes);
}

function familiesOf(headers: readonly string[]): Family[] {
  const families = new Map<string, Family>();
  for (const { part, rest, comesFirst } of headers.flatMap(splitsOf)) {
    const key = `${comesFirst}:${foldName(rest)}`;
    if (!families.has(key)) families.set(key, { rest, parts: [] });
    families.get(key)!.parts.push(part);
  }
  const all = [...families.values()].filter(({ parts }) => parts.length > 1);
  // With `red_bus_fare` and `blue_bus_fare`, "red" and "blue" are only pieces of the options.
  const isPiece = (family: Family): boolean =>
    all.some(
      ({ rest, parts }) =>
        parts.length > family.parts.length &&
        family.rest.includes(rest) &&
        family.parts.every((piece) => parts.some((part) => part !== piece && part.includes(piece))),
    );
  return all.filter((family) => !isPiece(family));
}

/** The columns of flags of which most rows have one set: the known ones if they do, or else with others. */
function oneHot(listing: Listing, flagged: readonly number[], known?: NameIndex): number[] {
  const isSet = (row: number, at: number): boolean => flagIn(listing.text(row, at)) === 1;
  const rows = [...listing.lines.keys()];
  const found = flagged.filter((at) => known?.has(listing.headers[at]!));
  for (const at of flagged.toReversed()) {
    const excludesThem = rows.every((row) => !isSet(row, at) || found.every((other) => !isSet(row, other)));
    if (excludesThem && !found.includes(at) && rows.some((row) => isSet(row, at))) found.push(at);
  }
  return found.sort((one, other) => one - other);
}

/** Where the choice is a number: the parts of the headers that are numbers too, or that are as many as the numbers. */
function numberedFamily(table: Table, families: readonly Family[], codes: readonly string[]): string[] | undefined {
  const numbered = families.find(({ parts }) => parts.every((part) => codeIn(part) !== undefined));
  if (numbered) return numbered.parts;
  const highest = Math.max(...codes.map((code) => codeIn(code)!));
  const fitting = (count: number): Family[] => families.filter(({ parts }) => parts.length === count);
  const [first, ...others] = fitting(highest).length > 0 ? fitting(highest) : fitting(highest + 1);
  const other = others.find(({ parts }) => parts.some((part) => !new NameIndex(first!.parts).has(part)));
  if (!other) return first?.parts;
  const [one, another] = [first!, other].map(({ parts }) => quoteSome(parts));
  throw table.headerError(
    0,
    `the options may be ${one} or ${another}; name them in \`choiceOptions\`, such as ${quote(first!.parts.join(","))}`,
  );
}

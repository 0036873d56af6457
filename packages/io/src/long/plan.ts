import { quote, quoteSome } from "../file/origin.js";
import type { HeaderMeanings } from "../headers/columns.js";
import { resolveParts } from "../headers/name-parts.js";
import { isMissing, isNumber, truthOf } from "../table/number-text.js";
import type { Table } from "../table/table.js";
import { namesOccasion, namesSideColumn, namesValue } from "./header-words.js";
import type { Listing } from "./listing.js";
import { columnsOf, findNaming, type Naming, partsOf } from "./naming.js";

export interface LongOptions {
  /** In a long table, which has a row for each variable and value, the column of names. */
  readonly nameColumn?: string;
  /** In a long table, the column of values. */
  readonly valueColumn?: string;
  /** What a variable with no row in a long table or a solution file is. Default "zero", as solvers mean it. */
  readonly missingRows?: "zero" | "unobserved";
}

/** A column of numbers, and how each row's number is named. */
export interface Series {
  readonly column: number;
  readonly naming: Naming;
  /** Such as "rhs" or an attribute. Empty for the variable's own value. */
  readonly ending: string;
}

const sampleRows = 200;
/** Columns that are tried as those of the names, of text and of numbers each. */
const mostStems = 8;

/** Which columns of a long table hold its numbers, and what names them. Nothing where the table is not long. */
export function planSeries(
  table: Table,
  listing: Listing,
  meanings: HeaderMeanings,
  options: LongOptions & { readonly file?: string },
): Series[] | undefined {
  const { headers } = listing;
  const sample = listing.sample(sampleRows);
  const nameAt = options.nameColumn === undefined ? undefined : table.column(options.nameColumn);
  const valueAt = options.valueColumn === undefined ? undefined : table.column(options.valueColumn);
  const isAsked = nameAt !== undefined || valueAt !== undefined;
  if (nameAt !== undefined && nameAt === valueAt) {
    throw table.headerError(nameAt, "`nameColumn` and `valueColumn` are the same column; name two");
  }
  const isNumeric = (column: number): boolean =>
    sample.some(
      (row) => isNumber(row[column]!) || (namesValue(headers[column]!) && truthOf(row[column]!) !== undefined),
    );
  const free = [...headers.keys()].filter((at) => at === nameAt || (at !== valueAt && !meanings.hasUse(headers[at]!)));
  const endings = free.filter((at) => at !== nameAt && meanings.isEnding(headers[at]!));
  const others = free.filter((at) => !endings.includes(at));
  const valueWords = others.filter((at) => at !== nameAt && namesValue(headers[at]!) && isNumeric(at));

  // With no column of names, the name heads its values, or is the file's.
  const fileStem = /([^/\\.]+)[^/\\]*$/.exec(options.file ?? "")?.[1];
  const headed = valueAt === undefined ? others.filter((at) => isNumeric(at) && headers[at] !== "") : [valueAt];
  const named = others.filter((at) => sample.some((row) => !isMissing(row[at]!) && !isNumber(row[at]!)));
  const stems =
    nameAt === undefined
      ? [
          ...named.slice(0, mostStems),
          ...headed.slice(-mostStems).map((at) => headers[at]!),
          ...(fileStem ? [fileStem] : []),
        ]
      : [nameAt];
  const resolve = (typed: string): string | undefined =>
    endings.reduce((found, at) => found ?? meanings.resolve(`${typed}.${headers[at]}`), meanings.resolve(typed));
  const columns = others.filter((at) => !(valueWords.length === 1 && at === valueWords[0] && valueAt === undefined));
  const naming = findNaming(headers, sample, { stems, columns }, resolve);
  if (!naming || columnsOf(naming).length === 0) {
    if (!isAsked) return undefined;
    const where = nameAt === undefined ? "no column holds" : `${quote(headers[nameAt]!)} does not hold`;
    throw table.headerError(nameAt ?? 0, `${where} the model's names, alone or with other columns as indexes`);
  }

  const seriesOf = (column: number, stem = naming.stem, ending = ""): Series => ({
    column,
    naming: { ...naming, stem },
    ending,
  });
  const withEndings = (series: Series[]): Series[] => [
    ...series,
    ...endings.map((at) => seriesOf(at, naming.stem, headers[at]!)),
  ];
  if (valueAt !== undefined) return withEndings([seriesOf(valueAt)]);
  const spare = others.filter((at) => !columnsOf(naming).includes(at) && isNumeric(at));
  if (typeof naming.stem === "string" && headers.includes(naming.stem)) {
    const names = ({ naming }: Series) =>
      sample.some((row) =>
        resolveParts(
          partsOf(naming, (at) => row[at]!),
          resolve,
        ),
      );
    return withEndings(spare.map((at) => seriesOf(at, headers[at]!)).filter(names));
  }

  const worded = spare.filter((at) => valueWords.includes(at));
  const hasOwnEndings = endings.some((at) => !namesSideColumn(headers[at]!));
  // Each name once, and no indexes, is a table on its side, whose every column may be a decision.
  const isOnItsSide = naming.indexColumns.length === 0 && listing.partition(columnsOf(naming)).count === listing.length;
  if (isOnItsSide && !isAsked && worded.length === 0 && !hasOwnEndings) return undefined;
  const plain = spare.filter((at) => !namesSideColumn(headers[at]!));
  const unworded = plain.filter((at) => !namesOccasion(headers[at]!));
  const candidates = worded.length > 0 ? worded : unworded.length > 0 || endings.length > 0 ? unworded : plain;
  if (candidates.length === 1 || (candidates.length === 0 && endings.length > 0)) {
    return withEndings(candidates.map((at) => seriesOf(at)));
  }
  if (candidates.length === 0 && !isAsked) return undefined;
  const which =
    candidates.length === 0
      ? "no column holds numbers"
      : `the values may be in any of ${quoteSome(candidates.map((at) => headers[at]!))}`;
  throw table.headerError(0, `this reads as a long table, with a row for each name, but ${which}; set \`valueColumn\``);
}

import type { Model } from "@quantile-io/core";
import { isChoice, suggest } from "@quantile-io/core/internal";
import { Origin, quote, type ReadOptions } from "../file/origin.js";
import { namesOf } from "../headers/model-names.js";
import { namesValue } from "../long/header-words.js";
import { Listing } from "../long/listing.js";
import type { LongOptions } from "../long/plan.js";
import { textOf } from "../table/grid.js";
import { NameIndex } from "../table/names.js";
import { isNumber } from "../table/number-text.js";
import type { Sheet, Table } from "../table/table.js";
import type { ChoiceContext, ChoiceTableOptions } from "./context.js";
import { underFirstFullRow } from "./header.js";
import { widenChoices } from "./long.js";
import { planLongTable, textsOf } from "./long-plan.js";
import { OptionNames } from "./option-names.js";
import { optionHeader, respellChoices } from "./wide.js";
import { namesAvailability, namesCase, namesChoice, namesOption } from "./words.js";

/** The options of `readObservations` that bear on a table of choices. */
export interface ChoiceSettings extends ChoiceTableOptions, LongOptions, ReadOptions {
  readonly attributes?: readonly string[];
  readonly features?: readonly string[];
  readonly labels?: readonly string[];
  /** Columns that the caller will use in some other way. */
  readonly otherColumns?: readonly string[];
  readonly rename?: Readonly<Record<string, string>>;
}

/** Whether a header is one that tables of choices have, whatever their options. */
export function isChoiceWord(header: string, { choiceColumn, nameColumn }: ChoiceSettings): boolean {
  const isWord = [namesChoice, namesOption, namesAvailability, namesCase].some((names) => names(header));
  return (isWord && header.length > 1) || header === choiceColumn || header === nameColumn;
}

/** The options that give a column a use of its own, each with one header. */
const COLUMN_OPTIONS = ["tauColumn", "clusterBy", "personColumn", "timeColumn", "weightColumn"] as const;

export function freeHeaders(settings: ChoiceSettings): ChoiceContext["freeHeader"] {
  const { features = [], labels = [], otherColumns = [], rename = {} } = settings;
  const single = COLUMN_OPTIONS.flatMap((key) => (settings as Record<string, string | undefined>)[key] ?? []);
  // A fit's feature "area=town" is read from the column "area".
  const categorical = features.map((name) => name.split("=")[0]!);
  const taken = new NameIndex([...features, ...categorical, ...labels, ...otherColumns, ...single]);
  const oldNames = new NameIndex(Object.keys(rename));
  return (typed) => {
    const [old] = oldNames.matches(typed);
    const header = old === undefined ? typed : rename[old]!;
    return taken.has(typed) || taken.has(header) ? undefined : header;
  };
}

/** Turns the layouts in which people keep choices into qio's own. */
export class ChoiceReader {
  readonly context: ChoiceContext;

  /** Nothing unless the model is a choice among options. */
  static for(model: Model, settings: ChoiceSettings & { readonly wantsValues: boolean }): ChoiceReader | undefined {
    if (isChoice(model)) return new ChoiceReader(model, settings);
    const option = (["choiceColumn", "choiceOptions"] as const).find((key) => settings[key] !== undefined);
    if (option === undefined) return undefined;
    throw new Origin(settings).error(
      `\`${option}\` needs a model whose variables are 0 or more and add up to 1; leave it out, or use \`kind: choice\``,
    );
  }

  private constructor(
    model: Model,
    private readonly settings: ChoiceSettings & { readonly wantsValues: boolean },
  ) {
    const origin = new Origin(settings);
    const names = model.variables.map(({ name }) => name);
    const { variables } = namesOf(model);
    const numbered = settings.choiceOptions?.map((typed) => {
      const name = variables.only(typed);
      if (name !== undefined) return name;
      throw origin.error(
        `\`choiceOptions\` has ${quote(typed)}, which is no variable of the model${suggest(typed, names)}`,
      );
    });
    this.context = {
      ...settings,
      options: new OptionNames(names, variables, numbered),
      attributes: new NameIndex(settings.attributes ?? []),
      freeHeader: freeHeaders(settings),
      origin,
    };
  }

  /** Whether a cell is likely to be a header. */
  recognizes(header: string): boolean {
    const { context } = this;
    return isChoiceWord(header, this.settings) || context.attributes.has(header) || !!optionHeader(header, context);
  }

  /** The sheet in qio's own layout. Nothing where it has a form that any model's table may have, such as a list of values. */
  tableIn(sheet: Sheet, { nameColumn, valueColumn }: LongOptions, savedColumn?: string): Table | undefined {
    const table = underFirstFullRow(sheet);
    if (!table) return undefined;
    const hasSaved = savedColumn !== undefined && table.find(savedColumn) !== undefined;
    const choiceColumn = this.context.choiceColumn ?? (hasSaved ? savedColumn : undefined);
    const context = { ...this.context, nameColumn, valueColumn, choiceColumn };
    const isListed = nameColumn !== undefined || valueColumn !== undefined;
    if (this.namesOptionsIn(table))
      return isListed || hasSecondHeader(table, context) ? undefined : respellChoices(table, context);
    if (context.missingRows !== undefined) return undefined;
    const listing = Listing.of(table, sheet.grid.mergesCells ?? false);
    const plan = listing.length > 0 && planLongTable(table, listing, context);
    if (plan) return widenChoices(table, listing, plan, context);
    return !isListed && holdsOnlyChoices(listing, context) ? respellChoices(table, context) : undefined;
  }

  /** Whether a header names an option, as only those of a table with a row for each choice do. */
  namesOptionsIn({ headers }: Table): boolean {
    return headers.some((header) => optionHeader(header, this.context));
  }

  /** Takes a table with a row for each choice. */
  respelled(table: Table): Table {
    return respellChoices(table, this.context);
  }
}

/** Whether the first row goes on with the header, as "minutes" under "car" does. */
function hasSecondHeader(table: Table, { attributes }: ChoiceContext): boolean {
  const [first] = table.rows();
  return first?.cells.some((cell) => attributes.has(textOf(cell)) || namesAvailability(textOf(cell))) ?? false;
}

/** Whether a column holds the options taken, with no other beside it that could hold the values of a list of names. */
function holdsOnlyChoices(listing: Listing, { options, freeHeader, choiceColumn }: ChoiceContext): boolean {
  if (choiceColumn !== undefined) return true;
  const free = [...listing.headers.keys()].filter(
    (at) => freeHeader(listing.headers[at]!) && !namesCase(listing.headers[at]!),
  );
  const isWorded = (at: number): boolean => namesChoice(listing.headers[at]!) || namesOption(listing.headers[at]!);
  const naming = free.filter((at) => textsOf(listing, at).some((text) => !isNumber(text) && options.named(text)));
  const numeric = free.filter((at) => textsOf(listing, at).some(isNumber));
  if (naming.length === 0) return numeric.some(isWorded);
  return !numeric.some((at) => namesValue(listing.headers[at]!) || !naming.some(isWorded));
}

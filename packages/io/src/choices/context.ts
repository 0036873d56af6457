import type { Origin } from "../file/origin.js";
import type { LongOptions } from "../long/plan.js";
import type { NameIndex } from "../table/names.js";
import type { OptionNames } from "./option-names.js";

export interface ChoiceTableOptions {
  /** In a table of choices, the column that holds the option taken, or marks that option's row. */
  readonly choiceColumn?: string;
  /** The options, in the order in which the table numbers them. Default: the model's order. */
  readonly choiceOptions?: readonly string[];
}

/** What is known before a table of choices is read. */
export interface ChoiceContext extends ChoiceTableOptions, LongOptions {
  readonly options: OptionNames;
  /** Those that were asked for. */
  readonly attributes: NameIndex;
  /** Whether the option taken is wanted. Conditions have none. */
  readonly wantsValues: boolean;
  readonly origin: Origin;
  /** A header as the caller renamed it; nothing where the caller has given its column another use. */
  readonly freeHeader: (header: string) => string | undefined;
}

/** Ends a sentence about how a table was read, with the option that settles what the table leaves open. */
export function closingWords(
  { choiceColumn, choiceOptions }: ChoiceTableOptions,
  counting: string | undefined,
): string {
  if (counting !== undefined && choiceOptions === undefined) {
    return `; ${counting}; set \`choiceOptions\` to confirm that order, or to give another`;
  }
  return choiceColumn === undefined ? "; set `choiceColumn` to confirm" : "";
}

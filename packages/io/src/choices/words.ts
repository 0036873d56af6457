// What mlogit, xlogit, Biogeme, Apollo and their users call the columns of a table of choices.
import { foldName } from "@quantile-io/core/internal";
import { isMissing } from "../table/number-text.js";

const among = (pattern: RegExp) => (header: string) => pattern.test(foldName(header).replace(/[-._?]/g, ""));

/** It holds the option taken, or marks that option's row. */
export const namesChoice = among(
  /^(?:is|was)?(?:choice|chosen|chose|choose|selected|selection|picked|taken|bought|depvar|response|y)(?:alt|option|mode)?$|^(?:mode|option)(?:choice|chosen)$/,
);

/** In a long table it says which option a row describes. In a wide one it holds the option taken. */
export const namesOption = among(
  /^(?:alts?|alternatives?|options?|mode|brand|product|concept|profile)(?:id|no|name)?$/,
);

export const namesAvailability = among(/^(?:is)?(?:av|avl|avail|available|availability|offered|onoffer|upper)$/);

/** It tells choices apart, alone or with another. */
export const namesCase = among(
  /^(?:id|chid|choiceid|(?:id)?(?:case|obs|observation|situation|task|set|question|trip|person|individual|respondent|resp|customer)(?:id|no|number)?)$/,
);

const YES = new Set(["1", "true", "t", "yes", "y", "x", "ja", "oui", "wahr", "vrai", "verdadero"]);
const NO = new Set(["0", "false", "f", "no", "n", "nein", "non", "falsch", "faux", "falso"]);

/** 1 for a cell that says yes, and 0 for one that says no, as a number or in a word. */
export function flagIn(text: string): 0 | 1 | undefined {
  const word = text.length === 1 ? text.toLowerCase() : text.toLowerCase().replace(/(?<=^[01])[.,]0+$/, "");
  return YES.has(word) ? 1 : NO.has(word) ? 0 : undefined;
}

/** Whether these cells are all yes, no or empty, and not all empty. */
export function areFlags(texts: Iterable<string>): boolean {
  let seen = false;
  for (const text of texts) {
    if (flagIn(text) !== undefined) seen = true;
    else if (!isMissing(text)) return false;
  }
  return seen;
}

import type { StopReason } from "@quantile-io/core";
import { listed } from "@quantile-io/core/internal";

/**
 * Plain text, with the user's "names" in double quotes and `options` or `option: value` in backticks. A terminal shows
 * the options as flags, and a page sets the names apart.
 */
export type Sentence = string;

/** A user's name inside a sentence. A quotation mark of its own would end it early. */
export const quoted = (name: string): string => `"${name.replaceAll('"', "”")}"`;

/** "a", "b" and 7 more. */
export const quotedList = (names: readonly string[], most?: number): string => listed(names.map(quoted), most);

/** Those of the sentences that apply. */
export const sentencesOf = (...given: readonly (Sentence | false | undefined)[]): Sentence[] =>
  given.filter((sentence): sentence is Sentence => Boolean(sentence));

export const IN_LOG_ODDS = "in units of the log of the odds";

export const STOP_WORDS: Record<StopReason, string> = {
  "time-limit": "the time ran out",
  interrupted: "the run was interrupted",
  "solver-failure": "the solver failed on the way",
};

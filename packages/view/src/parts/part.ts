import type { Sentence } from "../words/sentences.js";

/** A number is rounded for reading, and `null` is shown as a dash. Text is shown as it is. */
export type Cell = string | number | null;

export interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

/** One line of "How this was made". */
export type Fact = readonly [term: string, text: Sentence];

/** A headline number. */
export type Figure = readonly [name: string, value: string, remark: string];

/** What is shown of every fit, unless it would mean nothing or a part says it better. */
export type Topic = "account" | "cost" | "decision" | "limits" | "rows" | "stability";

/** What one kind of fit adds to the summary, the report and the app. */
export interface Part {
  readonly id: string;
  readonly heading: string;
  /** One or two sentences for the top of the result. */
  readonly lead?: readonly Sentence[];
  readonly sentences?: readonly Sentence[];
  /** The most important rows first, since a terminal shows only some. */
  readonly table?: Table;
  readonly facts?: readonly Fact[];
  /** Topics that would mislead beside this part, such as the linear cost of a curved fit. */
  readonly replaces?: readonly Topic[];
}

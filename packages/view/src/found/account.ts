import type { Fact, Figure } from "../parts/part.js";
import type { Sentence } from "../words/sentences.js";

/** How closely the rows follow a fit, and how it was found. */
export interface Account {
  readonly sentences: readonly Sentence[];
  readonly figures: readonly Figure[];
  readonly facts: readonly Fact[];
}

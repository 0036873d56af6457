import { namesOccasion } from "../long/header-words.js";
import { type Row, textOf } from "../table/grid.js";
import { looksNumeric } from "../table/layout.js";
import { isMissing, isNumber, truthOf } from "../table/number-text.js";

const dashes = /^:?[-−–—]+:?$/;
const bracketed = /^[([].*[)\]]$/;
const unitsLabel = /^\(?(?:units?|uom|einheit|unités?)\)?:?$/i;
const unit =
  "[kmgt]?wh?|[kmg]?j|k?cal|[kmµ]?g|k?t|tonnes?|tons?|lbs?|oz|m?l|lit(?:re|er)s?|gal|[kcm]?m[23²³]?|mi|miles?|ft|ha|acres?|" +
  "s|sec|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?|weeks?|a|years?|pcs|pieces?|units?|items?|count|eur|usd|gbp|\\p{Sc}|%";
const commonUnit = new RegExp(`^(?:${unit})(?: ?(?:/|per) ?(?:${unit}))*$`, "iu");
/** What people type where a figure is still to come. */
const placeholder = /^(?:tb[acd]|to ?do|unknown|pending|open|same|x+)$/i;

/** Tells the rows that go on with a header, such as one of units, from the first rows of data. */
export class HeaderLevels {
  readonly #sample: readonly Row[];
  readonly #isKnown: readonly boolean[];

  /** `known` has a name for each of the first columns that has a use. */
  constructor(sample: readonly Row[], known: readonly (string | undefined)[]) {
    this.#sample = sample;
    this.#isKnown = known.map(Boolean);
  }

  /**
   * Whether the row gives units or other words for the known columns. A decision needs a figure, so a row of words is
   * none. A case to predict needs no figure, and would be lost, so there the row must show that it is a header's.
   */
  isLevel(at: number, wantsValues: boolean): boolean {
    const cells = this.#under(at);
    const words = cells.filter((cell) => cell !== "" && !dashes.test(cell));
    const isWord = (cell: string): boolean =>
      /^[\p{L}\p{Sc}%([]/u.test(cell) && !isMissing(cell) && !isNumber(cell) && truthOf(cell) === undefined;
    if (!words.every(isWord) || cells.every((cell) => cell === "")) return false;
    const labels = this.#beside(at);
    const isCaptioned = labels.some((label) => unitsLabel.test(label));
    const isUnlabelled = labels.every((label) => label === "" || dashes.test(label) || bracketed.test(label));
    if (words.length === 0) return isCaptioned || isUnlabelled;
    if (isCaptioned || words.every((word) => bracketed.test(word) || commonUnit.test(word))) return true;
    if (wantsValues) return words.length === cells.length;
    const lacksLabel = isUnlabelled && this.#beside(at + 1).some(Boolean);
    return (
      !words.some((word) => placeholder.test(word)) && (lacksLabel || this.indexRowBelow(at, at + 1) !== undefined)
    );
  }

  /** Whether the row has nothing under the known columns, as where pandas names its index. */
  namesIndex(at: number): boolean {
    return this.#under(at).every((cell) => cell === "") && !this.#sample[at]?.cells.some(looksNumeric);
  }

  /**
   * The position of pandas' row of index names, if it lies below `at` and no later than `last`. The rows above it are
   * then levels of the header, even of numbers. A day with nothing observed looks the same, so the row must name a
   * time or the like, or be the last with no digit in its label.
   */
  indexRowBelow(at: number, last: number): number | undefined {
    const captionOf = (row: number): string => textOf(this.#sample[row]?.cells[0]);
    if (this.#isKnown[0]) return undefined;
    for (let row = at + 1; row <= last && !/\d/.test(captionOf(row)); row++) {
      if (!this.namesIndex(row)) continue;
      const below = this.#sample.slice(row + 1).map(({ cells }) => textOf(cells[0]));
      const isIndexName = namesOccasion(captionOf(row)) || below.every((label) => /\d/.test(label));
      return captionOf(row) !== "" && below.length > 0 && isIndexName ? row : undefined;
    }
    return undefined;
  }

  hasFigures(at: number): boolean {
    return this.#under(at).some((cell) => /\d/.test(cell) || truthOf(cell) !== undefined);
  }

  #under(at: number): string[] {
    return this.#cells(at, true);
  }

  #beside(at: number): string[] {
    return this.#cells(at, false);
  }

  #cells(at: number, known: boolean): string[] {
    return this.#isKnown.flatMap((is, column) => (is === known ? textOf(this.#sample[at]?.cells[column]) : []));
  }
}

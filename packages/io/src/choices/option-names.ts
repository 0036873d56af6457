import { foldName } from "@quantile-io/core/internal";
import { NameIndex } from "../table/names.js";

/** Longer headers are not split, since the work grows with the square of the length. */
const LONGEST_HEADER = 200;

/** A header in two parts, one of which may be an option. */
export interface Split {
  readonly part: string;
  readonly rest: string;
  readonly comesFirst: boolean;
}

/** Each way to cut a header such as `mins.walk`, `OAK_AV`, `timeCar`, `price (tram)` or `pf1`, from both sides. */
export function splitsOf(header: string): Split[] {
  if (header.length > LONGEST_HEADER) return [];
  const text = header.replace(/\s*[([](.+)[)\]]$/, ".$1");
  const cuts = text.matchAll(/[._ :-]+|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=\d+$)/gu);
  return [...cuts].flatMap(({ 0: separator, index }) => {
    const [left, right] = [text.slice(0, index), text.slice(index + separator.length)];
    if (left === "" || right === "") return [];
    return [
      { part: left, rest: right, comesFirst: true },
      { part: right, rest: left, comesFirst: false },
    ];
  });
}

/** A whole number's value. pandas writes 2 as 2.0 once its column has a gap. */
export function codeIn(text: string): number | undefined {
  return /^\d{1,9}(?:[.,]0+)?$/.test(text) ? Number.parseInt(text, 10) : undefined;
}

/** Finds a choice's options by name or by number. */
export class OptionNames {
  readonly #index: NameIndex;
  /** Where every name ends in a number of its own, as `offer1` does. */
  readonly #byEnding: ReadonlyMap<number, string> | undefined;

  /** `numbered` are the options in the order in which a table counts them. */
  constructor(
    readonly names: readonly string[],
    index: NameIndex = new NameIndex(names),
    private readonly numbered: readonly string[] = names,
  ) {
    this.#index = index;
    const endings = new Map(names.map((name) => [Number(/(\d+)[)\]]?$/.exec(name)?.[1]), name]));
    const areNumbered = numbered === names && endings.size === names.length && !endings.has(Number.NaN);
    this.#byEnding = areNumbered ? endings : undefined;
  }

  /** The option with this name, or with this number in its name. */
  named(text: string): string | undefined {
    return this.#index.matches(text)[0] ?? this.#byEnding?.get(codeIn(text) ?? Number.NaN);
  }

  /** The option in a header, and the rest of it. The longest name wins, so that `red_bus_fare` is not the bus's. */
  inHeader(header: string): { readonly option: string; readonly rest: string } | undefined {
    const [split] = splitsOf(header)
      .filter(({ part }) => this.named(part) !== undefined)
      .sort((one, other) => other.part.length - one.part.length);
    return split && { option: this.named(split.part)!, rest: split.rest };
  }

  /**
   * The option that each of a column's texts stands for. Numbers count the options from 1, or from 0 where the column
   * has a 0 and lacks the last. `counting` then says so, since the table itself does not.
   */
  inColumn(texts: Iterable<string>): { readonly options: Map<string, string>; readonly counting?: string } {
    const distinct = [...new Set(texts)];
    const options = new Map<string, string>();
    for (const text of distinct) if (this.named(text) !== undefined) options.set(text, this.named(text)!);
    if (options.size > 0) return { options };
    const codes = distinct.map(codeIn);
    const first = codes.includes(0) && !codes.includes(this.numbered.length) ? 0 : 1;
    for (const [at, code] of codes.entries()) {
      const option = code === undefined ? undefined : this.numbered[code - first];
      if (option !== undefined) options.set(distinct[at]!, option);
    }
    const pairs = this.numbered.map((name, at) => `${at + first} is ${name}`);
    return {
      options,
      counting: pairs.slice(0, MOST_PAIRS).join(", ") + (pairs.length > MOST_PAIRS ? ", and so on" : ""),
    };
  }
}

const MOST_PAIRS = 8;

/** The texts without those that repeat one in another case or spacing. */
export function distinctNames(texts: Iterable<string>): string[] {
  const byFold = new Map<string, string>();
  for (const text of new Set(texts)) if (!byFold.has(foldName(text))) byFold.set(foldName(text), text);
  return [...byFold.values()];
}

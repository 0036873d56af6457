import { InputError, type Place } from "@quantile-io/core";
import { quote } from "../file/origin.js";

/** A name as headers are matched: in any case or Unicode form, and with spaces and underscores alike. */
export function foldName(name: string): string {
  return name
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .trim()
    .toLowerCase()
    .replace(/[\s_]+/g, "_");
}

/** Finds names as people type them. */
export class NameIndex {
  readonly names: ReadonlySet<string>;
  readonly #byFold = new Map<string, string[]>();

  constructor(names: Iterable<string>) {
    this.names = new Set(names);
    for (const name of this.names) {
      const fold = foldName(name);
      const alike = this.#byFold.get(fold);
      if (alike) alike.push(name);
      else this.#byFold.set(fold, [name]);
    }
  }

  /** The name itself where it is known, and otherwise all that differ from it only in case or spacing. */
  matches(typed: string): readonly string[] {
    return this.names.has(typed) ? [typed] : (this.#byFold.get(foldName(typed)) ?? []);
  }

  has(typed: string): boolean {
    return this.matches(typed).length > 0;
  }

  /** The one name that matches, if any. Two are refused. */
  only(typed: string, place?: Place): string | undefined {
    const [name, other] = this.matches(typed);
    if (other === undefined) return name;
    const reason = `${quote(typed)} could be ${quote(name!)} or ${quote(other)}; spell it as the model does`;
    throw new InputError(reason, place);
  }
}

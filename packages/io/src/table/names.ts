import { InputError, type Place } from "@quantile-io/core";
import { foldName } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";

export function groupedBy(names: Iterable<string>, keyOf: (name: string) => string): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const key = keyOf(name);
    const alike = groups.get(key);
    if (alike) alike.push(name);
    else groups.set(key, [name]);
  }
  return groups;
}

/** Finds names as people type them. */
export class NameIndex {
  readonly names: ReadonlySet<string>;
  /** Made when first needed, since most headers are spelt as the model spells them. */
  #byFold: Map<string, string[]> | undefined;

  constructor(names: Iterable<string>) {
    this.names = new Set(names);
  }

  /** The name itself where it is known, and otherwise all that differ from it only in case or spacing. */
  matches(typed: string): readonly string[] {
    if (this.names.has(typed)) return [typed];
    this.#byFold ??= groupedBy(this.names, foldName);
    return this.#byFold.get(foldName(typed)) ?? [];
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

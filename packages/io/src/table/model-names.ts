import type { Model } from "@quantile-io/core";
import { foldName, NameIndex } from "./names.js";

/** Finds a model's names as people type them, and as its modelling tool knew them before it wrote the file. */
class ModelNames extends NameIndex {
  readonly #byPlainName = new Map<string, string[]>();

  constructor(names: readonly string[]) {
    super(names);
    for (const name of names) {
      // Pyomo wraps a constraint's name, as c_e_load_, and linopy numbers a name, as p(wind)#7.
      const plain = plainName(name.replace(/^[cr]_[elu]_(.+)_$/s, "$1").replace(/(?<=[)\]])#\d+$/, ""));
      const alike = this.#byPlainName.get(plain);
      if (alike) alike.push(name);
      else this.#byPlainName.set(plain, [name]);
    }
  }

  override matches(typed: string): readonly string[] {
    const close = super.matches(typed);
    if (close.length > 0) return close;
    // linopy takes the spaces out of an index.
    const found = this.#byPlainName.get(plainName(typed)) ?? this.#byPlainName.get(plainName(withoutSpaces(typed)));
    // `portableNames` puts an underscore before a name that begins like a number.
    return found ?? (/^_(?:inf|nan|e?\d)/i.test(typed) ? this.matches(typed.slice(1)) : []);
  }
}

/** Makes `x(a,b)`, `x[a,b]`, `x_('a',_'b')` and `x_a_b` alike. A sign and a decimal point keep their meaning. */
function plainName(name: string): string {
  return foldName(name)
    .replace(/[([].*[)\]]$/s, (index) => index.replace(/(?<=[\p{L}\d])[-+]|[()[\],:/'"]/gu, "_"))
    .replace(/_{2,}/g, "_")
    .replace(/(?<=.)_$/, "");
}

function withoutSpaces(name: string): string {
  return name.replace(/\s/g, "");
}

const namesByModel = new WeakMap<Model, { readonly variables: NameIndex; readonly rows: NameIndex }>();

/** Kept for each model, since many files may be read against one. */
export function namesOf(model: Model): { readonly variables: NameIndex; readonly rows: NameIndex } {
  let names = namesByModel.get(model);
  if (!names) {
    names = {
      variables: new ModelNames(model.variables.map(({ name }) => name)),
      rows: new ModelNames(model.constraints.map(({ name }) => name)),
    };
    namesByModel.set(model, names);
  }
  return names;
}

/** The header that a name stands for, as qio spells it, if it means anything. */
export type Resolver = (typed: string) => string | undefined;

/**
 * What a name and its indexes stand for together: `flow(a,b)`. An ending such as `.rhs` may follow the name, or be the
 * last of the indexes.
 */
export function resolveParts(parts: readonly string[], resolve: Resolver): string | undefined {
  const [name, ...indexes] = parts.filter((part) => part !== "");
  if (name === undefined) return undefined;
  if (indexes.length === 0) return resolve(name);
  const dot = name.lastIndexOf(".");
  return (
    resolve(indexed(name, indexes)) ??
    resolve(`${indexed(name, indexes.slice(0, -1))}.${indexes.at(-1)}`) ??
    (dot > 0 ? resolve(indexed(name.slice(0, dot), indexes) + name.slice(dot)) : undefined)
  );
}

export function indexed(name: string, indexes: readonly string[]): string {
  // pandas writes a column of whole numbers as 2030.0 once it has a gap.
  const filled = indexes.filter((index) => index !== "").map((index) => index.replace(/^(-?\d+)\.0$/, "$1"));
  return filled.length === 0 ? name : `${name}(${filled.join(",")})`;
}

/** Each way to pick some of the items in their order, and up to three in any order. The shorter come first. */
export function selections<T>(items: readonly T[]): T[][] {
  const inOrder = Array.from({ length: 2 ** items.length }, (_, mask) => items.filter((_, at) => (mask >> at) & 1));
  const reordered = inOrder.flatMap((pick) => {
    const [a, b, c] = pick as [T, T, T];
    if (pick.length === 2) return [[b, a]];
    return pick.length === 3
      ? [
          [b, c, a],
          [c, a, b],
          [b, a, c],
          [a, c, b],
          [c, b, a],
        ]
      : [];
  });
  return [...inOrder, ...reordered].sort((one, other) => one.length - other.length);
}

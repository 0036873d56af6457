import type { Model } from "@quantile-io/core";
import { foldName } from "@quantile-io/core/internal";
import { groupedBy, NameIndex } from "../table/names.js";

/** Finds a model's names as people type them, and as its modelling tool knew them before it wrote the file. */
class ModelNames extends NameIndex {
  #byPlainName: Map<string, string[]> | undefined;
  #areAllWords: boolean | undefined;

  override matches(typed: string): readonly string[] {
    // A table's numbers are asked about while its header is looked for, and the other spellings take long to index.
    this.#areAllWords ??= [...this.names].every((name) => /[a-z]/i.test(name) && !/^[cr]_[elu]_/.test(name));
    if (this.#areAllWords && /^[-+.\d]+$/.test(typed)) return [];
    const close = super.matches(typed);
    if (close.length > 0) return close;
    // Pyomo wraps a constraint's name, as c_e_load_, and linopy numbers a name, as p(wind)#7.
    this.#byPlainName ??= groupedBy(this.names, (name) =>
      plainName(name.replace(/^[cr]_[elu]_(.+)_$/s, "$1").replace(/(?<=[)\]])#\d+$/, "")),
    );
    // linopy takes the spaces out of an index.
    const found = this.#byPlainName.get(plainName(typed)) ?? this.#byPlainName.get(plainName(withoutSpaces(typed)));
    // `portableNames` puts an underscore before a name that begins like a number.
    return found ?? (/^_(?:inf|nan|e?\d)/i.test(typed) ? this.matches(typed.slice(1)) : []);
  }
}

/** Makes `x(a,b)`, `x[a,b]`, `x_('a',_'b')` and `x_a_b` alike. A sign and a decimal point keep their meaning. */
function plainName(name: string): string {
  // GLPK writes a tilde for each minus sign.
  const folded = foldName(name).replaceAll("~", "-");
  const start = /[)\]]$/.test(folded) ? folded.search(/[([]/) : -1;
  const plain =
    start < 0 ? folded : folded.slice(0, start) + folded.slice(start).replace(/(?<=[\p{L}\d])[-+]|[()[\],:/'"]/gu, "_");
  return withPlainTimes(plain.replace(/_{2,}/g, "_").replace(/(?<=.)_$/, ""));
}

/** Makes `2024-03-05T01:00:00` and `2024-03-05 01:00` alike, and midnight the same as the bare date. */
function withPlainTimes(plain: string): string {
  return plain.replace(/(\d{4}_\d\d_\d\d)[t_](\d\d_\d\d)(?:_00)?(?!\d)/g, (_, date: string, time: string) =>
    time === "00_00" ? date : `${date}_${time}`,
  );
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

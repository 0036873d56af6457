// A table's headers may hold any character, and an LP file's names may not. These functions translate both ways.
import type { Model } from "@quantile-io/core";
import { portableName, renamed } from "@quantile-io/io/internal";

/** Letters of any script are kept, since a name that loses them cannot be read. */
function lpName(name: string): string {
  const plain = name.replace(/[^\p{L}\p{M}\p{N}_.]+/gu, "_").replace(/(?<=.)_+$/, "");
  return /^[ -~]*$/.test(plain) ? portableName(plain, "lp") : plain.replace(/^(?=[\d.])/, "_");
}

/** Each name as an LP file spells it. No two come out alike. */
function lpNames(names: readonly string[]): Map<string, string> {
  const taken = new Set(names.filter((name) => lpName(name) === name));
  return new Map(
    [...new Set(names)].map((name) => {
      let spelt = lpName(name);
      if (spelt !== name) while (taken.has(spelt)) spelt += "_";
      taken.add(spelt);
      return [name, spelt];
    }),
  );
}

export function withLpNames(model: Model): Model {
  return renamed(model, lpNames([...model.variables, ...model.constraints].map(({ name }) => name)));
}

/** A printed model, with the table's own names back in place of their spellings in LP. */
export function withTableNames(model: Model, names: readonly string[]): Model {
  const own = new Set([...model.variables, ...model.constraints].map(({ name }) => name));
  const respelt = [...lpNames(names)].filter(([name]) => name !== "" && !own.has(name));
  return renamed(model, new Map(respelt.map(([name, spelt]) => [spelt, name])));
}

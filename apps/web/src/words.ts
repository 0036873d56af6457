import { listed } from "@quantile-io/core/internal";

export const namesOf = (files: readonly { readonly name: string }[]): string =>
  listed(
    files.map(({ name }) => name),
    1,
  );

/** Each once, with numbers in the order of their size. */
export const sortedNames = (names: Iterable<string>): string[] =>
  [...new Set(names)].sort(new Intl.Collator(undefined, { numeric: true }).compare);

/** "a → b → c". A route of more than `most` nodes loses its middle. */
export function routeInWords(path: readonly string[], most: number = 10): string {
  const half = Math.floor(most / 2);
  return (path.length > most ? [...path.slice(0, half), "…", ...path.slice(-half)] : path).join(" → ");
}

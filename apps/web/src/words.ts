import { numeral } from "@quantile-io/report";

/** "a, b and c", or "a, b, c and 7 more". */
export function listed(names: readonly string[], most: number = 5): string {
  const shown = names.length > most + 1 ? [...names.slice(0, most), `${numeral(names.length - most)} more`] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}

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

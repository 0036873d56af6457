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

import { entry, type FoundFit, type Model } from "@quantile-io/core";
import type { Quantity } from "@quantile-io/core/internal";

/**
 * Where exactly one of some options is chosen, their constants can all shift together, and so can their slopes on a
 * feature. The rows still settle how far each is from the first of its set.
 */
export function differencesAmong({ model, terms, confounded = [] }: FoundFit, names: readonly string[]): Quantity[] {
  const suffixes = ["", ...(terms?.features ?? []).map((feature) => `.${feature}`)];
  const wanted = new Set(names);
  return confounded.flatMap((set) => {
    const variablesBy = (suffix: string): string[] => set.map((name) => name.slice(0, name.length - suffix.length));
    const together = suffixes.some(
      (suffix) => set.every((name) => name.endsWith(suffix)) && shiftTogether(model, variablesBy(suffix)),
    );
    const [from, ...others] = together ? set : [];
    return others.filter((name) => wanted.has(name)).map((name) => ({ name, from: from! }));
  });
}

/** Whether one equality alone holds these variables, and all with the same coefficient. */
function shiftTogether({ constraints }: Model, variables: readonly string[]): boolean {
  const rows = constraints
    .filter(({ lower, upper }) => lower !== null && lower === upper)
    .map(({ coefficients }) => variables.map((name) => entry(coefficients, name) ?? 0))
    .filter((row) => row.some((value) => value !== 0));
  return rows.length === 1 && new Set(rows[0]).size === 1;
}

import type { FoundFit } from "./fit.js";
import type { Model } from "./model.js";

export const costWord = ({ sense }: Model): "gain" | "cost" => (sense === "maximize" ? "gain" : "cost");

/** What the numbers that a fit learned are called. */
export const weightWord = ({ terms, model }: FoundFit): string => (terms ? "weight" : costWord(model));

/** Why a fit has no face that its cost makes optimal, as a clause; `undefined` where it has one. */
export function whyNoFace({
  integer,
  terms,
  curved,
}: Pick<FoundFit, "integer" | "terms" | "curved">): string | undefined {
  if (integer) return "an integer model's decisions lie on no face";
  if (curved) return "a curved cost's optimum may lie inside its face";
  return terms ? "this cost changes from row to row" : undefined;
}

/** A number in a sentence. */
export const figure = (value: number, digits = 3): string => String(Number(value.toPrecision(digits)));

/** Only all reads as 100%, and only none as 0%. */
export function percent(share: number, { decimals = 0 }: { readonly decimals?: number } = {}): string {
  const rounded = Number((100 * share).toFixed(decimals));
  const step = 10 ** -decimals;
  if (rounded === 0 && share > 0) return `under ${step.toFixed(decimals)}%`;
  return rounded === 100 && share < 1 ? `over ${(100 - step).toFixed(decimals)}%` : `${rounded}%`;
}

/** "a, b and c", or "a, b and 7 more" beyond `most`. */
export function listed(items: readonly string[], most = Infinity): string {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A name as headers are matched: in any case or Unicode form, and with spaces and underscores alike. */
export function foldName(name: string): string {
  return name
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .trim()
    .toLowerCase()
    .replace(/[\s_]+/g, "_");
}

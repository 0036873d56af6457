import type { FoundFit } from "./fit.js";
import type { Model } from "./model.js";

export const costWord = ({ sense }: Model): "gain" | "cost" => (sense === "maximize" ? "gain" : "cost");

/** What the numbers that a fit learned are called. */
export const weightWord = ({ terms, model }: FoundFit): string => (terms ? "weight" : costWord(model));

/** A number in a sentence. */
export const figure = (value: number, digits = 3): string => String(Number(value.toPrecision(digits)));

export function percent(share: number): string {
  return share > 0 && share < 0.005 ? "under 1%" : `${Math.round(100 * share)}%`;
}

/** "a, b and c", or "a, b and 7 more" beyond `most`. */
export function listed(items: readonly string[], most = Infinity): string {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

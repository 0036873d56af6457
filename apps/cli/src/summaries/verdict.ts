import type { FoundFit, Quality } from "@quantile-io/core";
import { withFlags, wrap } from "../terminal/text.js";

export const costWord = ({ model }: Pick<FoundFit, "model">): "gain" | "cost" =>
  model.sense === "maximize" ? "gain" : "cost";

export const weightWord = (fit: FoundFit): string => (fit.terms ? "weight" : costWord(fit));

/** A library's sentences as a paragraph, with its options as flags. */
export const paragraph = (sentences: readonly string[]): string => wrap(withFlags(sentences.join(" ")));

export function verdictInWords({ verdict, reasons }: Quality): string[] {
  return [`Verdict: ${verdict}.`, ...reasons];
}

import type { FoundFit, Quality, Verdict } from "@quantile-io/core";
import { type Sentence, STOP_WORDS, sentencesOf } from "../words/sentences.js";

/** What of a fit says how far to trust it. */
export type Judged = Pick<FoundFit, "stopped" | "quality"> & { readonly clusters?: readonly unknown[] };

export interface VerdictView {
  readonly verdict: Verdict;
  readonly meaning: Sentence;
  readonly reasons: readonly Sentence[];
}

const MEANINGS = {
  good: "One objective explains these decisions.",
  several: "A few objectives explain these decisions.",
  weak: "Use this fit with care.",
  poor: "Do not rely on this fit.",
} as const;

export function verdictOf({ verdict, reasons, causes }: Quality, { clusters, stopped }: Judged): VerdictView {
  return {
    verdict,
    meaning: MEANINGS[verdict === "good" && (clusters?.length ?? 0) > 1 ? "several" : verdict],
    // That reason comes first, and `cutShortOf` has said it already.
    reasons: stopped && causes?.includes("cut-short") ? reasons.slice(1) : reasons,
  };
}

/** The verdict, what it means, and its reasons. */
export function verdictInWords(fit: Judged): Sentence[] {
  if (!fit.quality) return [];
  const { verdict, meaning, reasons } = verdictOf(fit.quality, fit);
  return [`Verdict: ${verdict}.`, meaning, ...reasons];
}

/** Said before all else, where the run ended before it was done. */
export function cutShortOf({ stopped, quality }: Judged): Sentence[] {
  if (!stopped) return [];
  return sentencesOf(
    `This fit was cut short: ${STOP_WORDS[stopped]}, so a better one may exist.`,
    quality && quality.verdict !== "good" && "Its verdict may be due to that, and not to the data.",
    stopped === "time-limit" && "Fit again with a longer `timeLimit`.",
  );
}

/** What the reader of a prediction or a range must know, who may never have seen the fit. Each is a paragraph. */
export function doubtsAbout(fit: Judged, results: "predictions" | "ranges"): Sentence[] {
  const { verdict = "good", reasons = [] } = fit.quality ? verdictOf(fit.quality, fit) : {};
  return sentencesOf(
    cutShortOf(fit).join(" "),
    verdict !== "good" &&
      [`The verdict on this fit is ${verdict}, so its ${results} are in doubt.`, ...reasons].join(" "),
  );
}

import type { FoundFit, Quality } from "@quantile-io/core";
import { type Sentence, STOP_WORDS, sentencesOf } from "../words/sentences.js";

/** What of a fit says how far to trust it. */
type Judged = Pick<FoundFit, "stopped" | "quality"> & Partial<Pick<FoundFit, "clusters">>;

const MEANINGS = {
  good: "One objective explains these decisions.",
  weak: "Use this fit with care.",
  poor: "Do not rely on this fit.",
} as const;

/** What a verdict means for the reader. */
export function meaningOfVerdict({ verdict }: Quality, { clusters }: Judged): Sentence {
  return verdict === "good" && (clusters?.length ?? 0) > 1
    ? "A few objectives explain these decisions."
    : MEANINGS[verdict];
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
  const { quality } = fit;
  return sentencesOf(
    cutShortOf(fit).join(" "),
    quality &&
      quality.verdict !== "good" &&
      [`The verdict on this fit is ${quality.verdict}, so its ${results} are in doubt.`, ...quality.reasons].join(" "),
  );
}

/** The verdict, what it means, and its reasons. */
export function verdictInWords(fit: Judged): Sentence[] {
  const { quality } = fit;
  return quality ? [`Verdict: ${quality.verdict}.`, meaningOfVerdict(quality, fit), ...quality.reasons] : [];
}

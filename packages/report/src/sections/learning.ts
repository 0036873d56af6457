import type { FoundFit, LearnerRecord } from "@quantile-io/core";
import { weightWord } from "@quantile-io/core/internal";
import { type Content, markup } from "../markup.js";
import { counted, numeral, percent } from "../numbers.js";
import type { Rows } from "../rows.js";
import { STOPS, tiles } from "./section.js";

/** What the learner made of the rows, in place of a tolerance and a proof. */
export function learnedAnswer(fit: FoundFit, learner: LearnerRecord, { count, all, exact }: Rows): Content {
  const word = weightWord(fit);
  const sets = fit.clusters?.length ?? 1;
  const logit = learner.loss === "logit";
  const nearness = exact ? "match the best decision exactly" : "lie within the noise of the best decision";
  const lead = markup`${sets > 1 ? `${sets} sets of ${word}s explain` : `One set of ${word}s explains`} <strong>${numeral(count.fits)} of the ${counted(all.length, "recorded decision")}</strong>: they ${nearness} under their own conditions.`;
  const widened =
    !exact &&
    fit.quality?.verdict === "poor" &&
    "The noise is estimated from the fit's own misses, so here that count says little.";
  const noise = noiseInBrief(fit, learner);
  return markup`<p>${lead} ${widened} ${fit.stopped && `Learning ended early, since ${STOPS[fit.stopped]}.`}</p>
${tiles([
  ["Rows explained", percent(count.fits / all.length), exact ? "exactly" : "within the noise"],
  ["Noise", ...noise],
  logit
    ? ["Against the odds", numeral(count.near), "as a logit model expects"]
    : ["Outliers", numeral(count.outlier), exact ? "rows that do not match" : "beyond the noise"],
  ["Loss", learner.loss, learner.reason ? "chosen from the data" : "as given"],
])}`;
}

function noiseInBrief({ noise = {} }: FoundFit, { proportionalNoise }: LearnerRecord): [value: string, remark: string] {
  const positive = (values: readonly number[]): number[] => values.filter((value) => value > 0).sort((a, b) => a - b);
  const [sizes, shares] = [positive(Object.values(noise)), positive(Object.values(proportionalNoise))];
  if (sizes.length === 0) return ["None", "the rows are exact"];
  if (2 * shares.length > sizes.length) return [percent(shares[shares.length >> 1]!), "of each value"];
  if (sizes.at(-1)! < 2 * sizes[0]!) return [numeral(sizes[sizes.length >> 1]!, 2), "in each variable"];
  return [`≤ ${numeral(sizes.at(-1)!, 2)}`, "each variable has its own"];
}

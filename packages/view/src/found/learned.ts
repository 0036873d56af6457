import type { FoundFit, LearnerRecord, Loss } from "@quantile-io/core";
import { percent, weightWord } from "@quantile-io/core/internal";
import type { Fact, Figure } from "../parts/part.js";
import { countOf, formatNumber } from "../words/numbers.js";
import { quotedList, type Sentence, sentencesOf } from "../words/sentences.js";
import type { Account } from "./account.js";
import { type Noise, noiseOf } from "./noise.js";
import type { Outliers } from "./outliers.js";
import type { Rows } from "./rows.js";

/** Each follows "The gains were chosen". */
const LOSSES: Record<Loss, string> = {
  quantile: "to explain as many rows as possible, ignoring the rest",
  logit: "to make the rows likeliest, allowing for tastes that vary",
  margin: "to make each row nearly as good as its best decision",
};

const MOST_NAMES = 8;

/** Where there was no time to learn. Nothing is known of its noise, so nothing is said of its rows. */
export function unlearnedAccount(fit: FoundFit): Account {
  const guess = "They are a first guess, which only favours the limits that lie near the rows.";
  return {
    sentences: [`The ${weightWord(fit)}s were not learned.`, guess],
    figures: [],
    facts: [["Method", "A first guess, from the limits near the rows"]],
  };
}

/** What the learner explained, at what noise, and by which loss. */
export function learnedAccount(fit: FoundFit, learner: LearnerRecord, rows: Rows, outliers: Outliers): Account {
  const { loss } = learner;
  const noise = noiseOf(fit);
  const isMeasured = fit.noise !== undefined;
  return {
    sentences: sentencesOf(
      isMeasured && nearness(fit, rows, noise),
      `The ${weightWord(fit)}s were chosen ${LOSSES[loss]} (the ${loss} loss).`,
    ),
    figures: isMeasured ? figuresOf(rows, outliers, noise) : [],
    facts: factsOf(fit, learner),
  };
}

function nearness(fit: FoundFit, { count, all, widened }: Rows, noise: Noise | undefined): Sentence {
  const share = `${formatNumber(count.fits)} of ${countOf(all.length, "row")}`;
  const target = `${(fit.clusters?.length ?? 0) > 1 ? "their cluster's" : "their"} best decision`;
  if (!noise) return `${share} match ${target} exactly.`;
  if (widened) return `The rows typically miss ${target} by ${noise.phrase}, which includes the fit's own error.`;
  return `${share} lie within the noise of ${target}. The noise, or usual error in a recorded value, is ${noise.phrase}.`;
}

function figuresOf({ count, all, judged, widened }: Rows, { rule }: Outliers, noise: Noise | undefined): Figure[] {
  const misfits: Figure = judged
    ? ["Outliers", formatNumber(count.outlier), rule]
    : ["Against the odds", formatNumber(count.near), "as is expected where tastes vary"];
  if (noise && widened) return [["Typical miss", noise.value, noise.remark], misfits];
  return [
    ["Rows explained", percent(count.fits / all.length), noise ? "within the noise" : "exactly"],
    ["Noise", noise?.value ?? "None", noise?.remark ?? "the rows are exact"],
    misfits,
  ];
}

function factsOf(fit: FoundFit, { loss, reason }: LearnerRecord): Fact[] {
  const { terms, integer } = fit;
  const lists = {
    Attributes: [...(terms?.attributes ?? []), ...Object.keys(terms?.attributeTable ?? {})],
    Features: terms?.features ?? [],
  };
  return [
    ...Object.entries(lists).flatMap(([term, names]): Fact[] =>
      names.length > 0 ? [[term, quotedList(names, MOST_NAMES)]] : [],
    ),
    ["Method", `The learner, with the ${loss} loss${integer ? ", in whole numbers" : ""}`],
    ...(reason ? [["Why", reason] as const] : []),
  ];
}

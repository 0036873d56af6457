// A proof speaks of the search, never of the cost.
import type { Fit, FoundFit } from "@quantile-io/core";
import { countsOf, percent } from "@quantile-io/core/internal";
import type { Fact, Figure } from "../parts/part.js";
import { countOf, formatFlagValue, formatNumber, formatTau } from "../words/numbers.js";
import { type Sentence, sentencesOf } from "../words/sentences.js";
import { distanceInWords, measureInWords } from "../words/tolerance.js";
import type { Account } from "./account.js";
import type { Outliers } from "./outliers.js";
import type { Rows } from "./rows.js";

const thetaOf = ({ theta }: Fit): string => percent(theta, { decimals: 1 });
/** Rows from before a change are left out, and the others still count alike. */
const isWeighted = (fit: Fit): boolean => countsOf(fit)?.some((count) => count !== 0 && count !== 1) ?? false;

/** What a search for a face found and proved. */
export function searchedAccount(fit: FoundFit, rows: Rows, { rule }: Outliers): Account {
  const { count, all, exact, ownTaus } = rows;
  return {
    sentences: sentencesOf(nearness(fit, rows), origin(fit, rows), proof(fit), openness(fit, rows), aboutMethod(fit)),
    figures: [
      [
        "Rows that fit",
        percent(count.fits / all.length),
        `at least ${thetaOf(fit)} required${isWeighted(fit) ? ", by weight" : ""}`,
      ],
      [
        "Tolerance (tau)",
        `${ownTaus ? "≤ " : ""}${formatTau(exact ? 0 : fit.tau)}`,
        ownTaus ? "each row has its own" : fit.autoTau ? "taken from the data" : "as given",
      ],
      ["Outliers", formatNumber(count.outlier), rule],
      proofInBrief(fit),
    ],
    facts: searchFacts(fit),
  };
}

export function searchFacts(fit: Fit): Fact[] {
  const varies = fit.observations.some(({ limits }) => limits);
  const faces = fit.faces === "own" ? "that may differ by row" : "the same in every row";
  return [
    [
      "Must fit (theta)",
      `${thetaOf(fit)}${isWeighted(fit) ? " by weight" : `, which is ${countOf(fit.quorum, "row")}`}`,
    ],
    [
      "Tolerance (tau)",
      `${fit.tau === null ? "None found" : formatTau(fit.tau, 8)}${fit.autoTau ? ", from the data" : ""}`,
    ],
    ["Distance", distanceInWords(fit).replace("t", "T")],
    ["Method", `${fit.method}${varies ? `, with binding limits ${faces}` : ""}`],
  ];
}

function nearness(fit: FoundFit, { count, all, exact, ownTaus, ownLimits }: Rows): Sentence {
  const share = `${formatNumber(count.fits)} of ${countOf(all.length, "row")}`;
  const one = count.fits === 1;
  const target = ownLimits
    ? "the best decision under their own limits"
    : fit.dimension === 0
      ? "one best decision"
      : "a set of equally good decisions";
  if (exact) return `${share} ${one ? "matches" : "match"} ${target} exactly.`;
  const tolerance = ownTaus ? `their own tolerance (at most ${formatTau(fit.tau)})` : formatTau(fit.tau);
  return `${share} ${one ? "lies" : "lie"} within ${tolerance} of ${target}, ${measureInWords(fit)}.`;
}

/** Where the tolerance came from. */
function origin(fit: FoundFit, { exact, ownTaus }: Rows): Sentence | undefined {
  const { autoTau, method, status, tau, tauLowerBound, faces } = fit;
  if (exact || ownTaus) return undefined;
  if (!autoTau) return "That is the tolerance (tau) that was given.";
  const share = `${thetaOf(fit)} of the rows${isWeighted(fit) ? " by weight" : ""}`;
  if (method === "classical") return `That tolerance (tau) is what covers ${share}.`;
  if (status === "optimal") return `The search proved that no smaller tolerance (tau) covers ${share}.`;
  const floor =
    tauLowerBound && tauLowerBound < tau ? `; none below ${formatFlagValue(tauLowerBound, "down")} can be` : "";
  // With own faces, a cost that explains more rows may win over one with a slightly smaller tau.
  return `That tolerance (tau) is ${faces === "own" ? "" : "the smallest found to be "}enough for ${share}${floor}.`;
}

function proof({ status, autoTau, method }: FoundFit): Sentence | undefined {
  if (status !== "optimal") return "The search did not prove this fit the closest.";
  if (autoTau || method === "facets") return undefined;
  return "The search proved that no fit within it has more limits that bind.";
}

function proofInBrief({ status, method }: FoundFit): Figure {
  if (status !== "optimal") return ["Search", "Unproved", "a closer fit may exist"];
  return ["Search", "Complete", method === "classical" ? "for the least total distance" : "no closer fit exists"];
}

function openness({ dimension, faces, autoTau }: FoundFit, { ownTaus }: Rows): Sentence | undefined {
  if (dimension === 0 || faces !== "shared") return undefined;
  const remedy = autoTau
    ? ""
    : ownTaus
      ? "; larger tolerances may narrow it"
      : "; a larger `tau` may narrow it (see qio path)";
  return `The best decisions form a set with ${countOf(dimension, "dimension")}${remedy}.`;
}

function aboutMethod({ method, loss, candidates }: FoundFit): Sentence | undefined {
  if (method === "search") return undefined;
  if (loss !== undefined) {
    return `The classical method chose the least total distance, which is ${formatNumber(loss)}, so every row pulls on it, outliers too.`;
  }
  if (candidates) return `Each alone, ${countOf(candidates.length, "limit")} would fit; \`json\` lists them.`;
  return `The ${method} method maximises the count of binding limits, even where one follows from others.`;
}

import type { Figures, Quality } from "@quantile-io/core";
import { capitalised, percent } from "@quantile-io/core/internal";
import { baselineLabel } from "@quantile-io/learner/internal";
import { countOf, formatNumber } from "../words/numbers.js";
import type { Sentence } from "../words/sentences.js";

/** The figures behind a verdict: the fit first, and then the baselines that learned no cost. */
export interface ComparisonView {
  readonly bars: readonly { readonly name: Sentence; readonly value: number; readonly text: string }[];
  /** The value of a bar at full length. */
  readonly full: number;
  readonly caption: Sentence;
}

const MOST_BASELINES = 4;
/** Where a smaller share of the plans is wholly right, their parts tell the fit from the baselines better. */
const FEW_HITS = 0.2;

export function comparisonOf(quality: Quality): ComparisonView | undefined {
  const inHits = (quality.fit ?? quality).hits !== undefined;
  const inUnits = !inHits && quality.fit !== undefined;
  const { hits = 1, overlap = hits } = quality.fit ?? {};
  const figure = !inHits ? "error" : hits < FEW_HITS && overlap > hits ? "overlap" : "hits";
  const bars = valuesOf(quality, figure).flatMap(([name, value]) =>
    typeof value === "number" ? { name, value, text: inUnits ? formatNumber(value, 3) : percent(value) } : [],
  );
  if (bars.length === 0) return undefined;
  const measure = inHits
    ? `${figure === "overlap" ? "The parts of a decision that were predicted" : "Choices predicted exactly"}. Longer is better.`
    : `${inUnits ? "The average error in a recorded value" : "A typical row's error, as a share of the variables' ranges"}. Shorter is better.`;
  const unseen = quality.unseen ? ", each left out of the fit that predicted it" : "";
  return {
    bars,
    full: inHits ? 1 : Math.max(...bars.map(({ value }) => value)) || 1,
    caption: `${measure} Measured on ${countOf(quality.rows ?? 0, "row")}${unseen}.`,
  };
}

function valuesOf(
  { fit, baselines = {}, hits, errors }: Quality,
  figure: keyof Pick<Figures, "error" | "hits" | "overlap">,
): [Sentence, number | null | undefined][] {
  // A fit that was saved without `fit` and `baselines` has only these three figures.
  if (!fit) {
    const compared = hits ?? errors;
    return [
      ["This fit", compared?.fit],
      ["The most similar rows", compared?.guess],
      ["Arbitrary weights", compared?.arbitrary],
    ];
  }
  const others = Object.entries(baselines).slice(0, MOST_BASELINES);
  return [
    ["This fit", fit[figure]],
    ...others.map(([name, figures]): [Sentence, number | null | undefined] => [
      capitalised(baselineLabel(name)),
      figures[figure],
    ]),
  ];
}

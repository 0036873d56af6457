import type { Figures, Quality } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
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

export function comparisonOf(quality: Quality): ComparisonView | undefined {
  const inHits = (quality.fit ?? quality).hits !== undefined;
  const inUnits = !inHits && quality.fit !== undefined;
  const bars = valuesOf(quality, inHits).flatMap(([name, value]) =>
    typeof value === "number" ? { name, value, text: inUnits ? formatNumber(value, 3) : percent(value) } : [],
  );
  if (bars.length === 0) return undefined;
  const measure = inHits
    ? "Choices predicted exactly. Longer is better."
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
  inHits: boolean,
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
  const figureOf = (figures: Figures): number | null | undefined => (inHits ? figures.hits : figures.error);
  const others = Object.entries(baselines).slice(0, MOST_BASELINES);
  return [
    ["This fit", figureOf(fit)],
    ...others.map(([name, figures]): [Sentence, number | null | undefined] => [
      baselineLabel(name).replace(/^./, (first) => first.toUpperCase()),
      figureOf(figures),
    ]),
  ];
}

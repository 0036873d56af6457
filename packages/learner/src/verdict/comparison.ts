import { figure, percent } from "@quantile-io/core/internal";
import { baselineLabel } from "./baselines.js";
import type { Marks } from "./marks.js";
import type { Entry, Scorecard } from "./scorecard.js";
import { thresholds } from "./thresholds.js";

/** A variable that spans more than this many times the median would decide a mean in the user's units by itself. */
const ALIKE = 10;

/** How the fit and one baseline did. `rows` names the rows, as "40 rows that it did not see". */
export function comparisonInWords(card: Scorecard, best: Entry | undefined, rows: string): string {
  const [own, other] = card.isChoice ? hitsInWords(card) : errorsInWords(card);
  const first = `On ${rows}, the fit ${own(card.fit)}.`;
  return best ? `${first} The best plain baseline, ${baselineLabel(best.name)}, ${other(best.marks)}.` : first;
}

type Phrase = (marks: Marks) => string;

function hitsInWords({ isPlan }: Scorecard): [fit: Phrase, baseline: Phrase] {
  const hits: Phrase = (marks) => percent(marks.mean(({ hit }) => hit));
  const parts: Phrase = (marks) => percent(marks.mean(({ overlap }) => overlap));
  if (!isPlan) return [(marks) => `gets ${hits(marks)} of the choices right`, (marks) => `gets ${hits(marks)}`];
  return [
    (marks) => `gets ${hits(marks)} of the decisions wholly right, and ${parts(marks)} of their parts`,
    (marks) => `gets ${hits(marks)} and ${parts(marks)}`,
  ];
}

function errorsInWords({ scale, fit }: Scorecard): [fit: Phrase, baseline: Phrase] {
  const spans = scale.spans.filter((span) => span > 0).sort();
  const isComplete = fit.list.every(({ decision }) => decision);
  const hasUnit = isComplete && !(spans.at(-1)! > ALIKE * spans[(spans.length - 1) >> 1]!);
  const size: Phrase = (marks) =>
    hasUnit ? figure(marks.mean(({ absolute }) => absolute)) : `${figure(100 * marks.meanError, 2)}%`;
  const phrase = (unit: string): Phrase => {
    return (marks) => {
      if (marks.meanError < thresholds.exact) return "is exact";
      const typically = marks.medianError < thresholds.exact ? "is exact on a typical row, and" : "is";
      return `${typically} off by ${size(marks)}${unit}`;
    };
  };
  return [phrase(hasUnit ? " on average" : " of a variable's range on average"), phrase("")];
}

import { figure, percent } from "@quantile-io/core/internal";
import { baselineLabel } from "./baselines.js";
import type { Marks } from "./marks.js";
import type { Scorecard } from "./scorecard.js";
import { thresholds } from "./thresholds.js";

/** How the fit and the best baseline did. `rows` names the rows, as "40 rows that it did not see". */
export function comparisonInWords(card: Scorecard, rows: string): string {
  const [own, other] = card.isChoice ? hitsInWords(card) : errorsInWords(card);
  const [best] = card.ranked();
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

function errorsInWords({ hasUnit }: Scorecard): [fit: Phrase, baseline: Phrase] {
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

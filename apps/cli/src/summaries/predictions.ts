import type { Prediction, UnfamiliarCondition } from "@quantile-io/algorithms";
import { applyLimits, type Model } from "@quantile-io/core";
import { describeConflict } from "@quantile-io/geometry";
import type { PredictedRows } from "@quantile-io/io";
import { formatNumber } from "@quantile-io/view/internal";

interface CheckedRows extends PredictedRows<Prediction> {
  /** For each row, its conditions that lie far outside what the fit saw. */
  readonly outside: readonly (readonly UnfamiliarCondition[])[];
}

const MOST_REMARKS = 5;

/** A list with one entry for each row, each on its own line. */
export function* predictionsJson({ conditions, predictions, outside }: CheckedRows): Iterable<string> {
  for (const [k, prediction] of predictions.entries()) {
    const marks = outside[k]!.length > 0 && { outside: outside[k] };
    yield `${k === 0 ? "[" : ","}\n  ${JSON.stringify({ ...conditions[k], ...prediction, ...marks })}`;
  }
  yield "\n]\n";
}

/** Why rows have no decision, where sampled costs have none, and which rows lie far outside what the fit saw. */
export function predictionRemarks({ model, conditions, predictions, outside }: CheckedRows): string[] {
  const remarksOn = (rows: readonly number[], remark: (k: number) => string): string[] => {
    const remarks = rows.slice(0, MOST_REMARKS).map((k) => {
      const { line } = conditions[k]!;
      return (line !== undefined ? `line ${line}: ` : conditions.length > 1 ? `row ${k + 1}: ` : "") + remark(k);
    });
    return rows.length > MOST_REMARKS ? [...remarks, `and ${rows.length - MOST_REMARKS} more such rows`] : remarks;
  };
  const troubled = [...predictions.entries()].flatMap(([k, prediction]) =>
    (prediction.status === "optimal" ? prediction.spread?.unbounded : prediction.status !== "stopped") ? k : [],
  );
  const far = [...outside.keys()].filter((k) => outside[k]!.length > 0 && predictions[k]!.status === "optimal");
  return [
    ...remarksOn(troubled, (k) => troubleWith(predictions[k]!, applyLimits(model, conditions[k]!.limits))),
    ...remarksOn(far, (k) => unfamiliarInWords(outside[k]!)),
  ];
}

function troubleWith(prediction: Prediction, model: Model): string {
  if (prediction.status === "optimal") return "some sampled costs improve without end, and are not in the spread";
  if (prediction.status !== "infeasible") return "unbounded: the fitted cost improves without end";
  return `infeasible: these cannot all hold: ${describeConflict(model, prediction.conflict)}`;
}

function unfamiliarInWords([first, ...others]: readonly UnfamiliarCondition[]): string {
  const { name, value, lowestSeen, highestSeen } = first!;
  const [now, low, high] = [value, lowestSeen, highestSeen].map((one) =>
    one === null ? "unlimited" : formatNumber(one),
  );
  const more =
    others.length > 0 ? `, and ${others.length} more of its conditions ${others.length === 1 ? "is" : "are"} too` : "";
  return `"${name}" is ${now}, far outside what the fit saw (${low === high ? `only ${low}` : `${low} to ${high}`})${more}`;
}

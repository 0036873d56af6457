import type { Prediction } from "@quantile-io/algorithms";
import { applyLimits, type Conditions, entry, type Model } from "@quantile-io/core";
import { describeConflict } from "@quantile-io/geometry";
import { writeCsv } from "@quantile-io/io";

/** Predictions beside the conditions that they answer. */
export interface PredictedRows {
  readonly model: Model;
  readonly conditions: readonly Conditions[];
  readonly predictions: readonly Prediction[];
  readonly withSpread: boolean;
}

const MOST_REMARKS = 5;

/** Labels, limits, status and decision, under the headers of a decisions table; then the spread. */
export function* predictionsCsv({ model, conditions, predictions, withSpread }: PredictedRows): Iterable<string> {
  const names = model.variables.map(({ name }) => name);
  const given = conditions.map(
    ({ labels = {}, limits }) => new Map([...Object.entries(labels), ...limitCells(limits)]),
  );
  const headers = new Set<string>();
  for (const cells of given) for (const header of cells.keys()) headers.add(header);
  const taken = new Set([...names, ...headers]);
  // The caller's names come first, so a column of ours gives way to them.
  const own = (header: string): string => (taken.has(header) ? own(`_${header}`) : header);
  const ranges = names.flatMap((name) => [own(`${name} lowest`), own(`${name} highest`)]);
  yield writeCsv([[...headers, own("status"), ...names, ...(withSpread ? [own("agreement"), ...ranges] : [])]]);

  for (const [k, prediction] of predictions.entries()) {
    const { decision, spread } = prediction.status === "optimal" ? prediction : { decision: {}, spread: undefined };
    const ends = (name: string): (number | undefined)[] => [entry(spread?.lowest, name), entry(spread?.highest, name)];
    yield writeCsv([
      [
        ...[...headers].map((header) => given[k]!.get(header)),
        prediction.status,
        ...names.map((name) => entry(decision, name)),
        ...(withSpread ? [spread?.agreement, ...names.flatMap(ends)] : []),
      ],
    ]);
  }
}

function limitCells(limits: Conditions["limits"] = {}): [string, string | number | null][] {
  return Object.entries(limits).flatMap(([key, { coefficients = {}, ...sides }]) => [
    ...Object.entries(sides).map(([side, value]): [string, string | number] => [
      `${key}.${side}`,
      value ?? (side === "lower" ? "-Infinity" : "Infinity"),
    ]),
    ...Object.entries(coefficients).map(([name, value]): [string, number] => [`${key}.coef.${name}`, value]),
  ]);
}

/** A list with one entry for each row, each on its own line. */
export function* predictionsJson({ conditions, predictions }: PredictedRows): Iterable<string> {
  for (const [k, prediction] of predictions.entries()) {
    yield `${k === 0 ? "[" : ","}\n  ${JSON.stringify({ ...conditions[k], ...prediction })}`;
  }
  yield "\n]\n";
}

/** Why rows have no decision, and where sampled costs have none. */
export function predictionRemarks({ model, conditions, predictions }: PredictedRows): string[] {
  const troubled = [...predictions.entries()].filter(([, prediction]) =>
    prediction.status === "optimal" ? prediction.spread?.unbounded : prediction.status !== "stopped",
  );
  const remarks = troubled.slice(0, MOST_REMARKS).map(([k, prediction]) => {
    const { line, limits } = conditions[k]!;
    const place = line !== undefined ? `line ${line}: ` : conditions.length > 1 ? `row ${k + 1}: ` : "";
    if (prediction.status === "optimal")
      return `${place}some sampled costs improve without end, and are not in the spread`;
    if (prediction.status !== "infeasible") return `${place}unbounded: the fitted cost improves without end`;
    return `${place}infeasible: these cannot all hold: ${describeConflict(applyLimits(model, limits), prediction.conflict)}`;
  });
  return troubled.length > MOST_REMARKS
    ? [...remarks, `and ${troubled.length - MOST_REMARKS} more such rows`]
    : remarks;
}

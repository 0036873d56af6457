// Tables of choices on which a fit predicts held-out rows well, though it would not predict new ones.
import { entry, type FoundFit } from "@quantile-io/core";
import { type Diagnosis, type Scorecard, thresholds } from "@quantile-io/learner/internal";
import { similarityOf } from "./similarity.js";

const MOST_ROWS = 60;
/** The share of the rows in which an attribute must give the decision away. */
const NEARLY_ALL = 0.9;
/** Rows whose conditions typically differ by less than this share of their spread ask the same question. */
const SAME = 0.03;

/** An attribute that has an amount just for what was taken, as where a survey asks only what the trip cost. */
export function leak(
  { model, observations, terms }: FoundFit,
  { fit, records, isChoice }: Scorecard,
): Diagnosis | undefined {
  if (!isChoice) return undefined;
  const rows = fit.list.slice(0, MOST_ROWS).map(({ row }) => row);
  const givesAway = (attribute: string, row: number): boolean => {
    const amounts = entry(observations[row]!.attributes, attribute) ?? {};
    const { columns } = records.recordOf(row);
    const isGiven = (j: number): boolean => Boolean(entry(amounts, model.variables[j]!.name));
    return columns.every(isGiven) && Object.values(amounts).filter(Boolean).length === columns.length;
  };
  const name = terms?.attributes.find(
    (one) => rows.filter((row) => givesAway(one, row)).length >= NEARLY_ALL * rows.length,
  );
  if (name === undefined) return undefined;
  return {
    causes: ["leak"],
    reason: `"${name}" is 0 for all but what was taken, so it gives each decision away. Fill in what it would have been for the others, or leave it out.`,
  };
}

/** A few choices that were copied with slight changes, which the folds cannot know for copies. */
export function nearCopies(
  { model, observations }: FoundFit,
  { fit, records, isChoice }: Scorecard,
): Diagnosis | undefined {
  const rows = fit.list.slice(0, MOST_ROWS).map(({ row }) => row);
  const similarity = isChoice
    ? similarityOf(
        model,
        rows.map((row) => observations[row]!),
      )
    : undefined;
  if (!similarity) return undefined;
  const keys = rows.map((row) => records.recordOf(row).columns.join());
  const distinct: number[] = [];
  for (const k of rows.keys()) {
    const isCopy = (other: number): boolean =>
      keys[other] === keys[k] && similarity.gap(k, other) <= SAME ** 2 * similarity.width;
    if (!distinct.some(isCopy) && distinct.push(k) >= thresholds.rows) return undefined;
  }
  return {
    causes: ["few-rows"],
    reason: `The rows are near copies of only ${distinct.length}, which are too few to tell an aim from chance. Add more that differ.`,
  };
}

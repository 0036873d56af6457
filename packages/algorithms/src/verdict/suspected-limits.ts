// Which limits to try `learnLimits` on, where the rows stop short of their predictions.
import type { FoundFit } from "@quantile-io/core";
import { denseOf } from "@quantile-io/core/internal";
import type { Scorecard } from "@quantile-io/learner/internal";

const MOST_NAMED = 6;
/** The share of the records that a ceiling must cover, which leaves room for outliers. */
const COVERED = 0.8;
/** A variable is suspected where so many of its predictions pass its ceiling by so much of the ceiling's height. */
const PASSING = { rows: 0.15, height: 0.1 };
/** And where so many of those rows' records lie that near the ceiling. */
const PRESSING = 0.5;

/** A sentence with the option to try, where some variable's records stop at a ceiling that its predictions pass. */
export function limitsToLearn(
  { model, learnedLimits, integer, clusters }: FoundFit,
  { records, fit }: Scorecard,
): string | undefined {
  if (integer || clusters) return undefined;
  const marks = fit.list.filter(({ decision }) => decision);
  const recorded = marks.map(({ row }) => denseOf(records.recordOf(row), records.size));
  const decided = marks.map(({ decision }) => denseOf(decision!, records.size));
  const learned = new Set(Object.values(learnedLimits ?? {}).flatMap(({ sides }) => sides.map(({ name }) => name)));
  const suspects = model.variables.filter(({ name, lower }, j) => {
    const known = [...marks.keys()].filter((k) => !Number.isNaN(recorded[k]![j]));
    const ceiling = Float64Array.from(known, (k) => recorded[k]![j]!).sort()[Math.floor(COVERED * known.length)];
    if (ceiling === undefined || learned.has(name)) return false;
    const margin = PASSING.height * Math.abs(ceiling - (lower ?? 0));
    const passing = known.filter((k) => decided[k]![j]! > ceiling + margin);
    const pressing = passing.filter((k) => Math.abs(recorded[k]![j]! - ceiling) < margin);
    return passing.length >= PASSING.rows * known.length && pressing.length >= PRESSING * passing.length;
  });
  if (suspects.length === 0) return undefined;
  const patterns = suspects.length > MOST_NAMED ? ["bound:*.upper"] : suspects.map(({ name }) => `${name}.upper`);
  return `Some amounts stop short of their predictions. To estimate their ceilings, ${learned.size > 0 ? "add to your list" : "try"} \`learnLimits: ${patterns.join(",")}\`.`;
}

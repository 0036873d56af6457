// Which limits to try `learnLimits` on, where the rows stop at a ceiling.
import { entry, type FoundFit } from "@quantile-io/core";
import { denseOf } from "@quantile-io/core/internal";
import type { Scorecard } from "@quantile-io/learner/internal";

const MOST_NAMED = 6;
/** The share of the records that a ceiling must cover, which leaves room for outliers. */
const COVERED = 0.8;
/** A variable is suspected where so many of its predictions pass its ceiling by so much of the ceiling's height. */
const PASSING = { rows: 0.15, height: 0.1 };
/** And where so many of those rows' records lie that near the ceiling. */
const PRESSING = 0.5;
/** A pile holds this share of the records, and so many times as many as the bands beside it. */
const PILE = { rows: 0.2, times: 3 };

/** A sentence with the option to try, where some variable's records stop at a ceiling that the model lacks. */
export function limitsToLearn(
  { model, learnedLimits, integer, clusters, observations }: FoundFit,
  { records, fit }: Scorecard,
): string | undefined {
  if (integer || clusters) return undefined;
  const marks = fit.list.filter(({ decision }) => decision);
  const recorded = marks.map(({ row }) => denseOf(records.recordOf(row), records.size));
  const decided = marks.map(({ decision }) => denseOf(decision!, records.size));
  const learned = new Set(Object.values(learnedLimits ?? {}).flatMap(({ sides }) => sides.map(({ name }) => name)));
  const suspects = model.variables.filter(({ name, lower, upper }, j) => {
    const known = [...marks.keys()].filter((k) => !Number.isNaN(recorded[k]![j]));
    const ceiling = Float64Array.from(known, (k) => recorded[k]![j]!).sort()[Math.floor(COVERED * known.length)];
    if (ceiling === undefined || learned.has(name)) return false;
    const margin = PASSING.height * Math.abs(ceiling - (lower ?? 0));
    const passing = known.filter((k) => decided[k]![j]! > ceiling + margin);
    const pressing = passing.filter((k) => Math.abs(recorded[k]![j]! - ceiling) < margin);
    if (passing.length >= PASSING.rows * known.length && pressing.length >= PRESSING * passing.length) return true;
    const isStated =
      (upper ?? Infinity) < ceiling + 2 * margin || observations.some(({ limits }) => entry(limits, name));
    return !isStated && pilesUp(known.map((k) => (recorded[k]![j]! - ceiling) / margin));
  });
  if (suspects.length === 0) return undefined;
  const patterns = suspects.length > MOST_NAMED ? ["bound:*.upper"] : suspects.map(({ name }) => `${name}.upper`);
  return `Some amounts stop at a ceiling that the model lacks. To estimate it, ${learned.size > 0 ? "add to your list" : "try"} \`learnLimits: ${patterns.join(",")}\`.`;
}

/** A curved cost bends to stay under a ceiling, but its records still pile up there. `heights` are in margins above it. */
function pilesUp(heights: readonly number[]): boolean {
  const shareIn = (from: number, to: number): number =>
    heights.filter((height) => from <= height && height < to).length / heights.length;
  const [pile, beside] = [shareIn(-1, 1), Math.max(shareIn(-3, -1), shareIn(1, 3))];
  return pile >= PILE.rows && pile >= PILE.times * beside && shareIn(-Infinity, -3) >= PILE.rows;
}

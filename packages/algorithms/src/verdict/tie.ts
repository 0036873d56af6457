import { dot, listed, median } from "@quantile-io/core/internal";
import type { Instance } from "@quantile-io/geometry/internal";
import type { Scorecard } from "@quantile-io/learner/internal";
import type { OtherCosts } from "./other-costs.js";
import type { ModelRecords } from "./records.js";

const MOST_ROWS = 100;
const MOST_CELLS = 1e6;
/** In natural units, a smaller slack is rounding error. */
const TIGHT = 1e-6;
/** As shares of what a limit's level spans: rows typically this near lie on it, and rows this far inside have left it. */
const ON = 0.05;
const OFF = 0.15;
/** Of rows spread evenly along an edge, a third lie in its middle third. Of two clusters at its ends, none do. */
const MIDDLE = 0.15;
/** The share of the rows that must keep to the limits which hold the edge. */
const MOST = 0.7;

/**
 * Whether the rows keep to most of the limits that the fit's decision rests on, and are spread along the edge or the face
 * that the others bound. Then the cost is level along it. It gives the variables that vary there, in words.
 */
export function tiedVariables(card: Scorecard, records: ModelRecords, others: OtherCosts): string | undefined {
  const { model, rows, size } = records;
  const most = Math.max(12, Math.min(MOST_ROWS, MOST_CELLS / size));
  const marks = card.fit.list.filter(({ decision }) => decision).slice(0, most);
  const spans = card.scale.spans.map((span, j) => span / others.units[j]!);
  const { matrix } = others.under(undefined);
  const spanOf = (at: number): number =>
    at < size
      ? spans[at]!
      : matrix[at - size]!.values.reduce(
          (sum, value, t) => Math.max(sum, Math.abs(value) * spans[matrix[at - size]!.columns[t]!]!),
          0,
        );

  const slacks = new Map<number, number[]>();
  const gaps = marks.map(({ row, decision }) => {
    const instance = others.under(rows[row]!.limits);
    const [decided, recorded] = [others.pointOf(decision!), others.pointOf(records.recordOf(row))];
    const own = slacksAt(instance, recorded);
    slacksAt(instance, decided).forEach((slack, side) => {
      if (!(slack <= TIGHT) || Number.isNaN(own[side]) || spanOf(side >> 1) === 0) return;
      (slacks.get(side) ?? slacks.set(side, []).get(side)!).push(own[side]! / spanOf(side >> 1));
    });
    return recorded.map((value, j) => Math.abs(value - decided[j]!) / spans[j]!);
  });
  const usual = [...slacks.values()].filter((list) => 2 * list.length > marks.length);
  const held = usual.filter((list) => list.filter((slack) => Math.abs(slack) <= ON).length >= MOST * list.length);
  const left = usual.filter((list) => median(list) > OFF);
  const isFace = left.length > 0 && held.length >= left.length && held.length + left.length === usual.length;
  if (!isFace || !left.every(isSpread)) return undefined;

  const varying = model.variables.filter((_, j) => spans[j]! > 0 && median(gaps.map((gap) => gap[j]!)) > ON);
  return listed(
    varying.map(({ name }) => `"${name}"`),
    3,
  );
}

/** Whether slacks run from near the limit to far from it, with no hole in the middle. */
function isSpread(slacks: readonly number[]): boolean {
  const sorted = Float64Array.from(slacks).sort();
  const [low, high] = [sorted[Math.floor(0.1 * sorted.length)]!, sorted[Math.floor(0.9 * sorted.length)]!];
  const middle = sorted.filter((slack) => Math.abs(slack - (low + high) / 2) < (high - low) / 6);
  return low < high / 2 && middle.length >= MIDDLE * sorted.length;
}

/**
 * How far a point lies inside each limit: two entries for each variable and then two for each constraint, the lower side
 * first. It is infinite where there is no such limit, and NaN for an equality or an unobserved variable.
 */
function slacksAt({ matrix, rowLower, rowUpper, lower, upper }: Instance, point: Float64Array): Float64Array {
  const slacks = new Float64Array(2 * (point.length + matrix.length));
  const set = (at: number, level: number, least: number, most: number): void => {
    slacks[2 * at] = least === most ? Number.NaN : level - least;
    slacks[2 * at + 1] = least === most ? Number.NaN : most - level;
  };
  for (let j = 0; j < point.length; j++) set(j, point[j]!, lower[j]!, upper[j]!);
  for (const [i, row] of matrix.entries()) set(point.length + i, dot(row, point), rowLower[i]!, rowUpper[i]!);
  return slacks;
}

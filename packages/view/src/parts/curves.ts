import { entry, type FoundFit } from "@quantile-io/core";
import { alongCurve, costWord, figure, listed } from "@quantile-io/core/internal";
import { IN_LOG_ODDS, quoted } from "../words/sentences.js";
import type { Part } from "./part.js";

/** One option's curve, over the amounts at which it was on offer. It begins at 0, and is in units of the log of the odds. */
export interface SeenCurve {
  /** Absent where all options share the curve. */
  readonly option?: string;
  readonly points: readonly (readonly [amount: number, cost: number])[];
}

const SAME_SLOPE = 1e-6;

export function seenCurves(fit: FoundFit, attribute: string): SeenCurve[] {
  const [curve, scale] = [entry(fit.curves, attribute)!, fit.logitScale ?? 1];
  const { amounts, costs } = curve;
  const [first = [], ...others] = Object.values(costs);
  const span = Math.max(...first) - Math.min(...first);
  const isParallel = (own: readonly number[]): boolean =>
    own.every((cost, at) => Math.abs(cost - own[0]! - (first[at]! - first[0]!)) <= SAME_SLOPE * span);
  if (others.every(isParallel))
    return [{ points: amounts.map((amount, at) => [amount, scale * (first[at]! - first[0]!)]) }];
  return Object.keys(costs).flatMap((option) => {
    const offered = fit.observations.filter(({ limits }) => entry(limits, option)?.upper !== 0);
    const seen = Float64Array.from(offered, (row) => entry(entry(row.attributes, attribute), option) ?? 0).sort();
    const [low, high] = [seen[0] ?? amounts[0]!, seen.at(-1) ?? amounts.at(-1)!];
    if (low === high) return [];
    const start = alongCurve(curve, option, low)!;
    const ends = [low, ...amounts.filter((amount) => low < amount && amount < high), high];
    return {
      option,
      points: ends.map((amount) => [amount, scale * (alongCurve(curve, option, amount)! - start)] as const),
    };
  });
}

/** One part for each curve, so that each gets its chart. */
export function curveParts(fit: FoundFit): Part[] {
  const curves = Object.entries(fit.curves ?? {});
  const names = listed(
    curves.map(([attribute]) => quoted(attribute)),
    4,
  );
  const lead =
    curves.length === 1
      ? `The effect of ${names} bends, so its weight is only its average slope.`
      : `The effects of ${names} bend, so their weights are only average slopes.`;
  return curves.map(([attribute], at) => {
    const seen = seenCurves(fit, attribute);
    const pieces = seen.flatMap(({ option, points }) =>
      thirdsOf(points).map(([from, to]) => [
        option ?? "all",
        `${figure(from[0])} to ${figure(to[0])}`,
        (to[1] - from[1]) / (to[0] - from[0]),
      ]),
    );
    return {
      id: `curve-${at + 1}`,
      heading: `The curve of ${quoted(attribute)}`,
      ...(at === 0 && { lead: [lead] }),
      sentences: [
        `A slope is what one more unit of ${quoted(attribute)} adds to the ${costWord(fit.model)}, ${IN_LOG_ODDS}.`,
        seen[0]?.option === undefined ? "All options share one curve." : "Each option has a curve of its own.",
        ...(at === 0 && curves.length > 1
          ? [
              "Where attributes rise together, as fare and time do with distance, trust the curves' sum more than any one.",
            ]
          : []),
      ],
      table: { header: ["option", attribute, "slope"], rows: pieces },
    };
  });
}

/** The ends of up to three stretches, each of whole pieces. */
function thirdsOf<Point>(points: readonly Point[]): [from: Point, to: Point][] {
  const ends = [...new Set([0, 1, 2, 3].map((third) => Math.round((third * (points.length - 1)) / 3)))];
  return ends.slice(1).map((end, at) => [points[ends[at]!]!, points[end]!]);
}

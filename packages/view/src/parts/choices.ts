// What a model of choice adds: how tastes differ between people, curves, and expected shares.
import type { ExpectedShares } from "@quantile-io/algorithms";
import { allWeights, entry, type FoundFit } from "@quantile-io/core";
import { alongCurve, costWord, figure, listed, percent } from "@quantile-io/core/internal";
import { quoted } from "../words/sentences.js";
import type { Part } from "./part.js";

const UNIT = "in units of the log of the odds";

/** The share of a normal distribution that lies more than z standard deviations above its mean, to within 0.0002. */
const upperTail = (z: number): number => 1 / (1 + Math.exp(1.5976 * z + 0.070566 * z ** 3));

export function tastesPart(fit: FoundFit): Part | undefined {
  const { tastes, standardErrors, model, logitScale = 1 } = fit;
  if (!tastes) return undefined;
  const weights = allWeights(fit);
  const options = model.variables.map(({ name }) => name);
  const base = options.find((name) => !tastes.names.includes(name));
  const inUnits = (value: number | undefined): number | null => (value === undefined ? null : value * logitScale);
  const rows = tastes.names.map((name) => {
    const isConstant = options.includes(name) && base !== undefined;
    const mean = weights[name]! - (isConstant ? weights[base]! : 0);
    const spread = tastes.spreads[name]!;
    return {
      name,
      label: isConstant ? `${name} - ${base}` : name,
      mean,
      spread,
      opposed: upperTail(Math.abs(mean) / spread),
    };
  });
  const people = Object.keys(tastes.people).length;
  const differ = rows.some(({ name, spread }) => spread > 2 * (entry(tastes.spreadErrors, name) ?? 0));
  return {
    id: "tastes",
    heading: "How people differ",
    lead: [
      differ
        ? `The ${people} people differ in their tastes, so each has weights of their own. Those shown are the means.`
        : `Each of the ${people} people has weights of their own, though no spread is clearly above 0. Those shown are the means.`,
    ],
    sentences: [
      `A spread is a weight's standard deviation between people, ${UNIT}.`,
      "The last column is the share of people for whom the weight has the other sign, if tastes follow a bell curve.",
      "A prediction for a known person uses what their own rows show.",
      ...(standardErrors ? [] : ["There are too few people for standard errors."]),
    ],
    table: {
      header: ["name", "mean", "spread", "its standard error", "other sign"],
      rows: rows.map(({ name, label, mean, spread, opposed }) => [
        label,
        inUnits(mean),
        inUnits(spread),
        inUnits(entry(tastes.spreadErrors, name)),
        percent(opposed),
      ]),
    },
  };
}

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
        `A slope is what one more unit of ${quoted(attribute)} adds to the ${costWord(fit.model)}, ${UNIT}.`,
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

const points = (share: number): string => (100 * share).toFixed(1);

/** Expected shares, and then their elasticities where there are any. */
export function sharesParts({ rows, shares, changed, elasticities }: ExpectedShares): Part[] {
  const options = Object.keys(shares);
  const compared = (option: string): string[] => {
    const change = changed![option]! - shares[option]!;
    return [`${points(changed![option]!)}%`, `${change < 0 ? "" : "+"}${points(change)}`];
  };
  const expected: Part = {
    id: "shares",
    heading: "Expected shares",
    sentences: [
      `A share is an option's mean chance over the ${rows === 1 ? "one row" : `${rows} rows`}.`,
      ...(changed ? ["The change from the first table to the second is in percentage points."] : []),
    ],
    table: {
      header: ["option", "share", ...(changed ? ["in the second table", "change"] : [])],
      rows: options.map((option) => [option, `${points(shares[option]!)}%`, ...(changed ? compared(option) : [])]),
    },
  };
  if (!elasticities) return [expected];
  const responses = Object.entries(elasticities).flatMap(([attribute, byOption]) =>
    Object.entries(byOption).map(([raised, own]) => [
      `${raised}.${attribute}`,
      ...options.map((option) => entry(own, option) ?? null),
    ]),
  );
  const sentences = [
    "An elasticity is the percentage by which a share changes when one amount rises by 1% in every row.",
  ];
  return [
    expected,
    {
      id: "elasticities",
      heading: "Elasticities",
      sentences,
      table: { header: ["1% more of", ...options], rows: responses },
    },
  ];
}

// A curve is piecewise linear. Each bend is one more weight, on how far an attribute's amount lies above a knot.
import { amountsOf, type ChoiceSets, withAmounts } from "./choice-sets.js";

export interface Bend {
  /** The position of the attribute's own weight. */
  readonly attribute: number;
  readonly knot: number;
  /** The one option whose curve has it. Absent where all share it. */
  readonly option?: number;
}

const KNOTS = 6;

/**
 * The bends at evenly spaced quantiles of an attribute's amounts: shared ones, and then each option's own, which begin
 * with a slope from the lowest amount. None where the amounts have only two values.
 */
export function bendsOf(sets: ChoiceSets, attribute: number): Bend[] {
  const amounts = amountsOf(sets, [attribute]);
  const sorted = amounts.toSorted();
  const [lowest, highest] = [sorted[0]!, sorted.at(-1)!];
  const quantiles = Array.from(
    { length: KNOTS },
    (_, at) => sorted[Math.floor(((at + 1) / (KNOTS + 1)) * sorted.length)]!,
  );
  const knots = [...new Set(quantiles)].filter((knot) => lowest < knot && knot < highest);
  if (knots.length === 0) return [];
  const spans = new Map<number, [low: number, high: number]>();
  for (const [a, option] of sets.options.entries()) {
    const [low, high] = spans.get(option) ?? [Infinity, -Infinity];
    spans.set(option, [Math.min(low, amounts[a]!), Math.max(high, amounts[a]!)]);
  }
  const own = [...spans].flatMap(([option, [low, high]]) =>
    (low < high ? [lowest, ...knots.filter((knot) => low < knot && knot < high)] : []).map((knot) => ({
      attribute,
      knot,
      option,
    })),
  );
  return [...knots.map((knot) => ({ attribute, knot })), ...own];
}

/** What a bend's weight multiplies, for an option with this amount. */
export const hinge = (bend: Bend, option: number, amount: number): number =>
  bend.option === undefined || bend.option === option ? Math.max(0, amount - bend.knot) : 0;

/** The bends' weights follow the others. */
export function withBends(sets: ChoiceSets, bends: readonly Bend[]): ChoiceSets {
  const { size, options, entryStarts, columns, values } = sets;
  const attributes = [...new Set(bends.map(({ attribute }) => attribute))];
  const places = bends.map(({ attribute }) => attributes.indexOf(attribute));
  const amounts = amountsOf(sets, attributes);
  return withAmounts(sets, size + bends.length, (a, add) => {
    for (let t = entryStarts[a]!; t < entryStarts[a + 1]!; t++) add(columns[t]!, values[t]!);
    for (let b = 0; b < bends.length; b++) {
      add(size + b, hinge(bends[b]!, options[a]!, amounts[a * attributes.length + places[b]!]!));
    }
  });
}

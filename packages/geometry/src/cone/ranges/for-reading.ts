import { entry, type FoundFit } from "@quantile-io/core";
import { checkArgument } from "@quantile-io/core/internal";
import type { CostRange, CostRanges } from "./result.js";

/** One line of a table or chart of ranges. Its ends are rounded outwards, to the fewest digits that tell them apart. */
export interface ReadableRange extends CostRange {
  readonly name: string;
  /** The name, or a difference such as "car - train". */
  readonly label: string;
}

/**
 * The ranges as a reader should see them. A weight that the data cannot tell from others has no value of its own, so it
 * gives way to its difference from one of them, or is left to the `notes`.
 */
export function readableRanges(
  fit: FoundFit,
  found: Pick<CostRanges, "per" | "ranges" | "differences">,
): ReadableRange[] {
  checkArgument("readableRanges", "fit", fit, "a fit");
  checkArgument("readableRanges", "found", found, "an object");
  const open = new Set(fit.confounded?.flat());
  return Object.entries(found.ranges).flatMap(([name, range]) => {
    const difference = entry(found.differences, name);
    if (difference) return { ...roundedOutwards(difference), name, label: `${name} - ${difference.from}` };
    const isArbitrary = open.has(name) && name !== found.per && range.lowest === null && range.highest === null;
    return isArbitrary ? [] : { ...roundedOutwards(range), name, label: name };
  });
}

/** The rankings joined into chains, each from the highest name to the lowest. The longest come first. */
export function rankingChains(found: Pick<CostRanges, "rankings">): string[][] {
  checkArgument("rankingChains", "found", found, "an object");
  const chains: string[][] = [];
  for (const { higher, lower } of found.rankings) {
    const chain = chains.find((names) => names.at(-1) === higher);
    if (chain) chain.push(lower);
    else chains.push([higher, lower]);
  }
  return chains.sort((a, b) => b.length - a.length);
}

export function roundedOutwards(range: CostRange): CostRange {
  const { lowest, highest } = range;
  const narrowness =
    lowest === null || highest === null ? 0 : Math.abs(Math.max(-lowest, highest) / (highest - lowest));
  const digits = Math.min(5, 2 + Math.max(0, Math.floor(Math.log10(narrowness || 1))));
  const up = (value: number): number => {
    const step = 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - digits);
    // The allowance keeps what a solver leaves in the last digits from adding a whole step.
    return Number((Math.ceil(value / step - 1e-6) * step).toPrecision(digits));
  };
  return { ...range, lowest: lowest && -up(-lowest), highest: highest && up(highest) };
}

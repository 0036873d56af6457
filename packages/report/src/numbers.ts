import { percent as inWords } from "@quantile-io/core/internal";

const formats = new Map<number, Intl.NumberFormat>();

/** A number for reading. It keeps `digits` significant digits, and all of its whole part up to a billion. */
export function numeral(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-4 || size >= 1e9) return withMinus(Number(value.toPrecision(digits)).toExponential().replace("+", ""));
  const kept = Math.max(digits, Math.floor(Math.log10(size)) + 1);
  if (!formats.has(kept)) formats.set(kept, new Intl.NumberFormat("en", { maximumSignificantDigits: kept }));
  return withMinus(formats.get(kept)!.format(value));
}

/** What is left below the solver's tolerance is rounding error. */
export const zeroIfTiny = (value: number): number => (Math.abs(value) < 1e-9 ? 0 : value);

/** A cost of a fit, which has length 1. */
export const costText = (cost: number): string => numeral(zeroIfTiny(cost), 3);

/** The fewest digits, from 3, at which the ends of a range read differently and its middle could too. */
export function digitsFor(low: number, high: number): number {
  if (!(high > low)) return 4;
  return Math.min(10, Math.max(3, 2 + Math.ceil(Math.log10(Math.max(-low, high) / (high - low)))));
}

/** Only all reads as 100%, and only none as 0%. */
export function percent(share: number): string {
  return inWords(share, { decimals: 1 }).replace("under ", "<").replace("over ", ">");
}

/** "1 row", "1,199 rows". */
export function counted(count: number, noun: string): string {
  return `${numeral(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** The value below which a share of the sorted values lies, interpolated. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)]!;
  return below + (position % 1) * (sorted[Math.ceil(position)]! - below);
}

const withMinus = (text: string): string => text.replace(/^-/, "−");

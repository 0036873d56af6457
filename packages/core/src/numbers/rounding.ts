/** Drops the last digits, which hold only rounding error. */
export const significant = (value: number): number => Number(value.toPrecision(14)) || 0;

/** Drops the rounding error from a value that was computed in units of `unit`, so that 2.5 prints as 2.5. */
export function tidy(value: number, unit: number): number {
  const decimals = Math.min(100, Math.max(0, 11 - Math.floor(Math.log10(unit))));
  return Number(value.toFixed(decimals)) || 0;
}

/** `null` stands for "never", which is later than any value: the median is `null` unless most runs have one. */
export function median(values: readonly (number | null | undefined)[]): number | null {
  const sorted = values.map((value) => value ?? Infinity).sort((a, b) => (a === b ? 0 : a - b));
  const middle = (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
  return Number.isFinite(middle) ? middle : null;
}

/** `null` where there are no values, or one is missing. */
export function geometricMean(values: readonly (number | null)[]): number | null {
  if (values.length === 0 || values.includes(null)) return null;
  return Math.exp(values.reduce<number>((sum, value) => sum + Math.log(value!), 0) / values.length);
}

export function ratio(above: number | null | undefined, below: number | null | undefined): number | null {
  return above === null || above === undefined || !below ? null : above / below;
}

/** Keeps the order in which the keys first appear. */
export function groupBy<T>(items: readonly T[], key: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.get(key(item))?.push(item) ?? groups.set(key(item), [item]);
  return [...groups.values()];
}

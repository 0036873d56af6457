/** Every so many of the items, from the first: at most `most` of them. */
export function evenSample<T>(items: readonly T[], most: number): T[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, at) => at % stride === 0);
}

/** The `count` lowest of the items that are allowed, the lowest first. Among equals the earlier wins. */
export function lowest<T>(
  items: readonly T[],
  measure: (item: T) => number,
  count: number,
  isAllowed = (_: T) => true,
): T[] {
  const kept: { item: T; value: number }[] = [];
  for (const item of items) {
    const value = measure(item);
    if ((kept.length === count && value >= kept.at(-1)!.value) || !isAllowed(item)) continue;
    kept.splice(kept.findLastIndex((other) => other.value <= value) + 1, 0, { item, value });
    kept.length = Math.min(kept.length, count);
  }
  return kept.map(({ item }) => item);
}

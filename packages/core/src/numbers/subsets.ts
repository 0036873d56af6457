/** Every so many of the items, from the first: at most `most` of them. */
export function evenSample<T>(items: readonly T[], most: number): T[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, at) => at % stride === 0);
}

/** The `count` lowest of the items that are allowed, the lowest first. Among equals the earlier wins. */
export function lowest<T>(
  items: readonly T[],
  /** For an item that measures more than `enough`, it may give any number above that. */
  measure: (item: T, enough: number) => number,
  count: number,
  isAllowed = (_: T) => true,
): T[] {
  const kept: T[] = [];
  const values: number[] = [];
  let enough = Infinity;
  for (let k = 0; k < items.length && count > 0; k++) {
    const item = items[k]!;
    const value = measure(item, enough);
    if ((kept.length === count && value >= enough) || !isAllowed(item)) continue;
    let at = Math.min(kept.length, count - 1);
    for (; at > 0 && !(values[at - 1]! <= value); at--) {
      kept[at] = kept[at - 1]!;
      values[at] = values[at - 1]!;
    }
    kept[at] = item;
    values[at] = value;
    if (kept.length === count) enough = values[count - 1]!;
  }
  return kept;
}

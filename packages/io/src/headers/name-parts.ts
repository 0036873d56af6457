/** The header that a name stands for, as qio spells it, if it means anything. */
export type Resolver = (typed: string) => string | undefined;

/**
 * What a name and its indexes stand for together: `flow(a,b)`. An ending such as `.rhs` may follow the name, or be the
 * last of the indexes.
 */
export function resolveParts(parts: readonly string[], resolve: Resolver): string | undefined {
  const [name, ...indexes] = parts.filter((part) => part !== "");
  if (name === undefined) return undefined;
  if (indexes.length === 0) return resolve(name);
  const dot = name.lastIndexOf(".");
  return (
    resolve(indexed(name, indexes)) ??
    resolve(`${indexed(name, indexes.slice(0, -1))}.${indexes.at(-1)}`) ??
    (dot > 0 ? resolve(indexed(name.slice(0, dot), indexes) + name.slice(dot)) : undefined)
  );
}

export function indexed(name: string, indexes: readonly string[]): string {
  // pandas writes a column of whole numbers as 2030.0 once it has a gap.
  const filled = indexes.filter((index) => index !== "").map((index) => index.replace(/^(-?\d+)\.0$/, "$1"));
  return filled.length === 0 ? name : `${name}(${filled.join(",")})`;
}

/** Each way to pick some of the items in their order, and up to three in any order. The shorter come first. */
export function selections<T>(items: readonly T[]): T[][] {
  const inOrder = Array.from({ length: 2 ** items.length }, (_, mask) => items.filter((_, at) => (mask >> at) & 1));
  const reordered = inOrder.flatMap((pick) => {
    const [a, b, c] = pick as [T, T, T];
    if (pick.length === 2) return [[b, a]];
    return pick.length === 3
      ? [
          [b, c, a],
          [c, a, b],
          [b, a, c],
          [a, c, b],
          [c, b, a],
        ]
      : [];
  });
  return [...inOrder, ...reordered].sort((one, other) => one.length - other.length);
}

// A region that holds a whole line has no vertex. A cost with an optimum is level along the line, and a row's place
// along it says nothing. So the learner holds one variable of each line at the row's own value, which leaves vertices.
import { denseOf, type SparseVector } from "@quantile-io/core/internal";
import { Hull, type Instance, normalAlong } from "@quantile-io/geometry/internal";
import type { Example } from "./dataset.js";

/** With more free variables than these, the search for lines would be slow, and rays stand in for them. */
const MOST_FREE = 1000;

/** The directions along which no limit of any of the instances changes. */
export function linesOf(instances: readonly Instance[]): SparseVector[] {
  const isFree = (j: number): boolean =>
    instances.every(({ lower, upper }) => lower[j] === -Infinity && upper[j] === Infinity);
  const free = [...instances[0]!.lower.keys()].filter(isFree);
  if (free.length === 0 || free.length > MOST_FREE) return [];
  const positions = new Map(free.map((j, at) => [j, at]));
  const rows = new Set(
    instances.flatMap(({ matrix, rowLower, rowUpper }) =>
      matrix.filter((_, i) => Number.isFinite(rowLower[i]) || Number.isFinite(rowUpper[i])),
    ),
  );
  const normals = [...rows].flatMap(({ columns, values }) => {
    if (!columns.some((j) => positions.has(j))) return [];
    const part = new Float64Array(free.length);
    for (const [t, j] of columns.entries()) if (positions.has(j)) part[positions.get(j)!] = values[t]!;
    return normalAlong(part);
  });
  const { directions, dimension, width } = Hull.ofAll(free.length, normals);
  return Array.from({ length: dimension }, (_, t) => {
    const { columns, values } = normalAlong(directions.subarray(t * width, (t + 1) * width));
    return { columns: columns.map((at) => free[at]!), values };
  });
}

/** Gives each example limits of its own that cut every line at one point. */
export function pinning(lines: readonly SparseVector[]): (example: Example) => Example {
  if (lines.length === 0) return (example) => example;
  const columns = [...new Set(lines.flatMap((line) => [...line.columns]))];
  const parts = columns.map((j) =>
    normalAlong(Float64Array.from(lines, (line) => line.values[line.columns.indexOf(j)] ?? 0)),
  );
  const pinned = Hull.ofAll(lines.length, parts).spanning.map((at) => columns[at]!);
  return (example) => {
    const { at, record } = example;
    const [lower, upper, values] = [at.lower.slice(), at.upper.slice(), denseOf(record, at.lower.length)];
    for (const j of pinned)
      lower[j] = upper[j] = at.integers.includes(j) ? Math.round(values[j]! || 0) : values[j]! || 0;
    return { ...example, at: { ...at, lower, upper } };
  };
}

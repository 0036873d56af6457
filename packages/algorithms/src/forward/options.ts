// A choice among options is a simplex, whose vertices can be listed. It needs no solver.
import { type Instance, tolerances } from "@quantile-io/geometry/internal";
import type { Decision } from "@quantile-io/learner/internal";

const listed = new WeakMap<Instance, readonly Decision[] | undefined>();

/** Each vertex, where the only constraint is a total that any one variable on offer can take whole. */
export function optionsOf(instance: Instance): readonly Decision[] | undefined {
  if (instance.matrix.length !== 1) return undefined;
  if (!listed.has(instance)) listed.set(instance, verticesOf(instance));
  return listed.get(instance);
}

function verticesOf({ matrix, rowLower, rowUpper, lower, upper, integers }: Instance): Decision[] | undefined {
  const { columns, values } = matrix[0]!;
  const total = rowLower[0]!;
  if (total !== rowUpper[0] || columns.length < lower.length || lower.some((bound) => bound !== 0)) return undefined;
  const whole = new Set(integers);
  const options: Decision[] = [];
  for (const [t, j] of columns.entries()) {
    if (upper[j] === 0) continue;
    const amount = total / values[t]!;
    const kept = whole.has(j) ? Math.round(amount) : Math.min(amount, upper[j]!);
    if (!(amount > 0) || kept > upper[j]! || Math.abs(kept - amount) > tolerances.noise * amount) return undefined;
    options.push({ columns: Int32Array.of(j), values: Float64Array.of(kept) });
  }
  return options.length > 0 ? options : undefined;
}

/** `undefined` unless the instance is a choice among options. */
export function cheapestOption(
  instance: Instance,
  cost: Float64Array,
): { x: Float64Array; isOnly: boolean } | undefined {
  const options = optionsOf(instance);
  if (!options) return undefined;
  const costs = options.map(({ columns, values }) => cost[columns[0]!]! * values[0]!);
  const least = costs.reduce((low, value) => Math.min(low, value));
  const largest = costs.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const { columns, values } = options[costs.indexOf(least)]!;
  const x = new Float64Array(cost.length);
  x[columns[0]!] = values[0]!;
  return { x, isOnly: costs.filter((value) => value <= least + tolerances.slack * largest).length === 1 };
}

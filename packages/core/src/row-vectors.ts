// A row's values in the model's order. V8 holds a wide row as a hash table, where each look-up misses the processor's
// cache, so `checkObservations` keeps the vector of each wide row that it checks. Every fit and score begins with that
// check, so none of them sees a vector from before a caller changed the row.
import type { ByName, Model } from "./model.js";

type Values = Readonly<Record<string, number | null>>;

/** The fewest variables at which a row's vector is kept. */
const WIDE = 128;

const kept = new WeakMap<object, { readonly variables: Model["variables"]; readonly vector: Float64Array }>();

/** Values by name in the model's order, with NaN where there is none. */
export function vectorOf({ variables }: Model, values: Values | null): Float64Array {
  const known = variables.length >= WIDE && values ? kept.get(values) : undefined;
  if (known?.variables === variables) return known.vector.slice();
  const vector = new Float64Array(variables.length);
  for (let j = 0; j < vector.length; j++) {
    // Nothing that an object inherits is a number, so one look-up does.
    const value = values?.[variables[j]!.name];
    vector[j] = typeof value === "number" ? value : Number.NaN;
  }
  return vector;
}

export function byName(names: readonly string[], values: ArrayLike<number>): ByName {
  return Object.fromEntries(names.map((name, at) => [name, values[at]!]));
}

/** The reverse of `vectorOf`. */
export function byVariable({ variables }: Model, values: ArrayLike<number>): ByName {
  return Object.fromEntries(variables.map(({ name }, j) => [name, values[j]!]));
}

/** Keeps a copy of a checked row's vector, if the row is wide. */
export function keepVector({ variables }: Model, values: Values, vector: Float64Array): void {
  if (variables.length >= WIDE) kept.set(values, { variables, vector: vector.slice() });
}

/** The vector that was kept when these values were last checked. It must not be changed. */
export function keptVectorOf(values: object): Float64Array | undefined {
  return kept.get(values)?.vector;
}

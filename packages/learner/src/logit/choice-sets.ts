/**
 * Rows that each take one of their listed alternatives, in flat arrays. An alternative's cost is the product of the
 * weights with its sparse amounts, and its chance falls with the exponential of that cost.
 */
export interface ChoiceSets {
  /** The number of weights. */
  readonly size: number;
  /** Row k has the alternatives from `rowStarts[k]` up to `rowStarts[k + 1]`. */
  readonly rowStarts: Int32Array;
  /** By row, the alternative taken; -1 where there is none, and the row must count for 0. */
  readonly taken: Int32Array;
  /** By alternative, which option it is. */
  readonly options: Int32Array;
  /** By alternative, where its amounts begin. Their columns rise. */
  readonly entryStarts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export type AddAmount = (column: number, value: number) => void;

/** The same alternatives, with the amounts that `list` adds for each. It is called on them in order. */
export function withAmounts(
  { rowStarts, taken, options }: Pick<ChoiceSets, "rowStarts" | "taken" | "options">,
  size: number,
  list: (alternative: number, add: AddAmount) => void,
): ChoiceSets {
  let columns = new Int32Array(4 * options.length + 1);
  let values = new Float64Array(columns.length);
  let length = 0;
  const add: AddAmount = (column, value) => {
    if (value === 0) return;
    if (length === columns.length) {
      const last = { columns, values };
      columns = new Int32Array(2 * length);
      values = new Float64Array(2 * length);
      columns.set(last.columns);
      values.set(last.values);
    }
    columns[length] = column;
    values[length++] = value;
  };
  const entryStarts = new Int32Array(options.length + 1);
  for (let a = 0; a < options.length; a++) {
    list(a, add);
    entryStarts[a + 1] = length;
  }
  return { size, rowStarts, taken, options, entryStarts, columns, values };
}

/** With only these weights, whose positions rise. */
export function restricted(sets: ChoiceSets, kept: readonly number[]): ChoiceSets {
  if (kept.length === sets.size) return sets;
  const { entryStarts, columns, values } = sets;
  const positions = new Int32Array(sets.size).fill(-1);
  for (const [at, column] of kept.entries()) positions[column] = at;
  return withAmounts(sets, kept.length, (a, add) => {
    for (let t = entryStarts[a]!; t < entryStarts[a + 1]!; t++) {
      if (positions[columns[t]!]! >= 0) add(positions[columns[t]!]!, values[t]!);
    }
  });
}

/** Each alternative's amounts of these weights, side by side. */
export function amountsOf(
  { size, options, entryStarts, columns, values }: ChoiceSets,
  wanted: readonly number[],
): Float64Array {
  const positions = new Int32Array(size).fill(-1);
  for (const [at, column] of wanted.entries()) positions[column] = at;
  const amounts = new Float64Array(options.length * wanted.length);
  for (let a = 0; a < options.length; a++) {
    for (let t = entryStarts[a]!; t < entryStarts[a + 1]!; t++) {
      if (positions[columns[t]!]! >= 0) amounts[a * wanted.length + positions[columns[t]!]!] = values[t]!;
    }
  }
  return amounts;
}

/** By alternative. */
export function costsAt({ options, entryStarts, columns, values }: ChoiceSets, weights: Float64Array): Float64Array {
  const costs = new Float64Array(options.length);
  for (let a = 0, t = 0; a < costs.length; a++) {
    let cost = 0;
    for (const end = entryStarts[a + 1]!; t < end; t++) cost += weights[columns[t]!]! * values[t]!;
    costs[a] = cost;
  }
  return costs;
}

// The logit model: an alternative's chance is exp(-cost), over the sum of these in its row.
import type { ChoiceSets } from "./choice-sets.js";

/** Replaces the costs in a span by their chances, and gives the log of the sum of exp(-cost). */
export function toChances(costs: Float64Array, from: number, to: number): number {
  let least = Infinity;
  for (let a = from; a < to; a++) if (costs[a]! < least) least = costs[a]!;
  let total = 0;
  for (let a = from; a < to; a++) {
    costs[a] = Math.exp(least - costs[a]!);
    total += costs[a]!;
  }
  for (let a = from; a < to; a++) costs[a]! /= total;
  return Math.log(total) - least;
}

/** Replaces all costs by chances, and gives the negative log-likelihood. */
export function lossOf({ rowStarts, taken }: ChoiceSets, counts: Float64Array, costs: Float64Array): number {
  let loss = 0;
  for (let k = 0; k < taken.length; k++) {
    const own = counts[k]! > 0 ? costs[taken[k]!]! : 0;
    const logSum = toChances(costs, rowStarts[k]!, rowStarts[k + 1]!);
    if (counts[k]! > 0) loss += counts[k]! * (own + logSum);
  }
  return loss;
}

/** Adds the gradient of one row's negative log-likelihood: the amounts taken, less those expected. */
export function addRowGradient(
  sets: ChoiceSets,
  k: number,
  count: number,
  chances: Float64Array,
  gradient: Float64Array,
): void {
  const { rowStarts, taken, entryStarts, columns, values } = sets;
  for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) {
    const residual = count * (Number(a === taken[k]) - chances[a]!);
    for (let t = entryStarts[a]!; t < entryStarts[a + 1]!; t++) gradient[columns[t]!]! += residual * values[t]!;
  }
}

export function gradientOf(sets: ChoiceSets, counts: Float64Array, chances: Float64Array): Float64Array {
  const gradient = new Float64Array(sets.size);
  for (let k = 0; k < counts.length; k++) if (counts[k]! > 0) addRowGradient(sets, k, counts[k]!, chances, gradient);
  return gradient;
}

/** The Hessian of the negative log-likelihood: the sum of the covariances of each row's amounts. */
export function informationOf(sets: ChoiceSets, counts: Float64Array, chances: Float64Array): Float64Array {
  const { size } = sets;
  const [information, squares] = [new Float64Array(size * size), new Float64Array(size)];
  addCovariances(sets, counts, chances, information, squares);
  for (let i = 0; i < size; i++) {
    const isRounding = information[i * size + i]! <= ROUNDING * squares[i]!;
    for (let j = 0; j <= i; j++) {
      if (isRounding || information[j * size + j] === 0) information[i * size + j] = 0;
      information[j * size + i] = information[i * size + j]!;
    }
  }
  return information;
}

/**
 * Adds to the lower triangle, and to each amount's mean square. Nothing follows the loop, since V8 optimises it while it
 * runs, and would then leave that code again at the end of every call.
 */
function addCovariances(
  { size, rowStarts, entryStarts, columns, values }: ChoiceSets,
  counts: Float64Array,
  chances: Float64Array,
  information: Float64Array,
  squares: Float64Array,
): void {
  const mean = new Float64Array(size);
  const used = new Int32Array(size);
  for (let k = 0; k < counts.length; k++) {
    const count = counts[k]!;
    if (count === 0) continue;
    for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) {
      const first = entryStarts[a]!;
      const end = entryStarts[a + 1]!;
      const chance = chances[a]!;
      for (let s = first; s < end; s++) {
        const column = columns[s]!;
        const part = chance * values[s]!;
        mean[column]! += part;
        const counted = count * part;
        squares[column]! += counted * values[s]!;
        for (let t = first, row = column * size; t <= s; t++) information[row + columns[t]!]! += counted * values[t]!;
      }
    }
    let length = 0;
    for (let i = 0; i < size; i++) {
      if (mean[i] === 0) continue;
      used[length++] = i;
      const part = count * mean[i]!;
      for (let t = 0, row = i * size; t < length; t++) information[row + used[t]!]! -= part * mean[used[t]!]!;
    }
    for (let t = 0; t < length; t++) mean[used[t]!] = 0;
  }
}

/** A variance below this share of the mean square is rounding error: the amount is the same throughout each row. */
const ROUNDING = 1e-13;

/** The chances where all weights are 0. */
export function evenChances({ rowStarts, options }: ChoiceSets): Float64Array {
  const chances = new Float64Array(options.length);
  for (let k = 0; k + 1 < rowStarts.length; k++) {
    chances.fill(1 / (rowStarts[k + 1]! - rowStarts[k]!), rowStarts[k], rowStarts[k + 1]);
  }
  return chances;
}

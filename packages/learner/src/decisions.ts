// Arithmetic on decisions and steps, whose entries are in order of the variables.
import type { SparseVector } from "@quantile-io/core/internal";
import { tuning } from "./tuning.js";

export const NO_STEP: SparseVector = { columns: new Int32Array(0), values: new Float64Array(0) };

/** Beyond any column. Unlike infinity, V8 keeps it as a small integer. */
const PAST_THE_END = 2 ** 30 - 1;

/** Two vectors side by side, over the first `count` entries. */
interface Pairs {
  count: number;
  readonly columns: Int32Array;
  readonly firsts: Float64Array;
  readonly seconds: Float64Array;
}

const pairsFor = (room: number): Pairs => ({
  count: 0,
  columns: new Int32Array(room),
  firsts: new Float64Array(room),
  seconds: new Float64Array(room),
});

let pairs = pairsFor(0);

/** The variables that are not 0 in either vector, in order, with both values. The next call overwrites them. */
export function paired(a: SparseVector, b: SparseVector): Readonly<Pairs> {
  const inA = a.columns.length;
  const inB = b.columns.length;
  if (pairs.columns.length < inA + inB) pairs = pairsFor(2 * (inA + inB));
  const { columns, firsts, seconds } = pairs;
  let count = 0;
  for (let s = 0, t = 0; s < inA || t < inB; count++) {
    const first = s < inA ? a.columns[s]! : PAST_THE_END;
    const second = t < inB ? b.columns[t]! : PAST_THE_END;
    columns[count] = Math.min(first, second);
    firsts[count] = first <= second ? a.values[s++]! : 0;
    seconds[count] = second <= first ? b.values[t++]! : 0;
  }
  pairs.count = count;
  return pairs;
}

/** `a + factor × b`, without the entries that are only rounding error. */
export function combined(a: SparseVector, b: SparseVector, factor = 1): SparseVector {
  const { count, columns, firsts, seconds } = paired(a, b);
  let kept = 0;
  for (let t = 0; t < count; t++) {
    const value = firsts[t]! + factor * seconds[t]!;
    if (Math.abs(value) <= tuning.sameValue) continue;
    columns[kept] = columns[t]!;
    firsts[kept++] = value;
  }
  return { columns: columns.slice(0, kept), values: firsts.slice(0, kept) };
}

export function valueAt({ columns, values }: SparseVector, column: number): number {
  for (let low = 0, high = columns.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (columns[middle] === column) return values[middle]!;
    if (columns[middle]! < column) low = middle + 1;
    else high = middle;
  }
  return 0;
}

/** The product with a vector that no problem's structure lines up with. It is linear, and tells decisions apart. */
export function signatureOf({ columns, values }: SparseVector): number {
  let sum = 0;
  for (let t = 0; t < columns.length; t++) sum += values[t]! * scrambled(columns[t]!);
  return sum;
}

/** The same number for the same signature, whatever its last digits. */
export const keyOf = (signature: number): number => Math.round(signature / tuning.sameValue);

/** From 0 to 1, by the last step of MurmurHash3. */
function scrambled(column: number): number {
  let hash = Math.imul((column + 1) ^ ((column + 1) >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}

export const hasGaps = ({ values }: SparseVector): boolean => values.some(Number.isNaN);

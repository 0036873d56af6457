// Arithmetic on decisions and steps, whose entries are in order of the variables.
import type { SparseVector } from "@quantile-io/core/internal";
import { tuning } from "./tuning.js";

export const NO_STEP: SparseVector = { columns: new Int32Array(0), values: new Float64Array(0) };

/** Beyond any column. Unlike infinity, V8 keeps it as a small integer. */
const PAST_THE_END = 2 ** 30 - 1;

/** Calls `visit` for each variable that is not 0 in either vector, in order. */
export function eachPair(
  a: SparseVector,
  b: SparseVector,
  visit: (column: number, a: number, b: number) => void,
): void {
  for (let s = 0, t = 0; s < a.columns.length || t < b.columns.length; ) {
    const inA = s < a.columns.length ? a.columns[s]! : PAST_THE_END;
    const inB = t < b.columns.length ? b.columns[t]! : PAST_THE_END;
    visit(Math.min(inA, inB), inA <= inB ? a.values[s++]! : 0, inB <= inA ? b.values[t++]! : 0);
  }
}

/** Where `combined` gathers its entries, before it knows how many there are. */
let scratch = { columns: new Int32Array(0), values: new Float64Array(0) };

/** `a + factor × b`, without the entries that are only rounding error. */
export function combined(a: SparseVector, b: SparseVector, factor = 1): SparseVector {
  const [inA, inB] = [a.columns.length, b.columns.length];
  if (scratch.columns.length < inA + inB)
    scratch = { columns: new Int32Array(2 * (inA + inB)), values: new Float64Array(2 * (inA + inB)) };
  const { columns, values } = scratch;
  let count = 0;
  for (let s = 0, t = 0; s < inA || t < inB; ) {
    const first = s < inA ? a.columns[s]! : PAST_THE_END;
    const second = t < inB ? b.columns[t]! : PAST_THE_END;
    const value = (first <= second ? a.values[s++]! : 0) + (second <= first ? factor * b.values[t++]! : 0);
    if (Math.abs(value) <= tuning.sameValue) continue;
    columns[count] = Math.min(first, second);
    values[count++] = value;
  }
  return { columns: columns.slice(0, count), values: values.slice(0, count) };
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

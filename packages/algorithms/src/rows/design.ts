// How the rows relate to each other: what each counts for, which are not independent, and when each was decided.
import type { Conditions, FoundFit } from "@quantile-io/core";
import { countsOf, keptVectorOf } from "@quantile-io/core/internal";
import type { Design } from "@quantile-io/learner/internal";
import { Column, plainName } from "./column.js";
import type { RowOptions } from "./row-fields.js";

/** A decision of any kind, with its conditions. */
type Row = Conditions & { readonly weight?: number; readonly time?: number };

/** Takes rows from `withRowFields`. A block is a person, or else a row, together with their exact copies. */
export function designOf(rows: readonly Row[], { personColumn }: RowOptions): Design {
  const people =
    personColumn === undefined
      ? undefined
      : numbered(new Column(rows, "personColumn", personColumn).cells.map(plainName));
  // In a survey many people give one answer to one question, so only people who agree in all their rows are copies.
  const prints = new Float64Array(rows.length);
  const ownerOf = (k: number): number => people?.[k] ?? k;
  const printOf = fingerprinter();
  for (const [k, row] of rows.entries()) prints[ownerOf(k)] = (prints[ownerOf(k)]! + printOf(row)) % PRINTS;
  return {
    counts: Float64Array.from(rows, ({ weight }) => weight ?? 1),
    blocks: numbered(rows.map((_, k) => prints[ownerOf(k)]!)),
    times: rows[0]?.time === undefined ? undefined : Float64Array.from(rows, ({ time }) => time!),
    people,
  };
}

function numbered<Key>(keys: readonly Key[]): Int32Array {
  const numbers = new Map<Key, number>();
  return Int32Array.from(keys, (key) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1);
}

/** Fingerprints lie below this, so that the sum of two is exact. */
const PRINTS = 2 ** 52;
/** What tells copies apart without changing what was decided, or is left from an earlier fit. */
// biome-ignore format: a long list of short names
const IGNORED = new Set([
  "labels", "line", "weight", "time", "tau", "distance", "inlier", "unmeasured", "tight", "explained", "deviation", "cluster",
]);

/** A hash of a row's decision and conditions, whatever the order of their names. It builds no text, since rows may be wide. */
export function fingerprinter(): (row: object) => number {
  const number = new Float64Array(1);
  const words = new Int32Array(number.buffer);
  const ids = new Map<string, number>();
  const idOf = (text: string): number => ids.get(text) ?? ids.set(text, ids.size + 1).size;
  let [low, high] = [0, 0];
  const addNumber = (value: number, path: number): void => {
    number[0] = value + 0;
    low = (low + mix(mix(path, words[0]!), words[1]!)) | 0;
    high = (high + mix(mix(~path, words[1]!), words[0]!)) | 0;
  };
  const add = (value: unknown, path: number): void => {
    if (value === null || value === undefined) return;
    if (typeof value !== "object") {
      addNumber(typeof value === "number" ? value : idOf(String(value)), path);
      return;
    }
    const vector = keptVectorOf(value);
    if (vector) {
      for (let j = 0; j < vector.length; j++) if (!Number.isNaN(vector[j])) addNumber(vector[j]!, mix(path, j));
    } else {
      for (const key of Object.keys(value)) add((value as Record<string, unknown>)[key], mix(path, idOf(key)));
    }
  };
  return (row) => {
    [low, high] = [0, 0];
    for (const [key, value] of Object.entries(row)) if (!IGNORED.has(key)) add(value, idOf(key));
    return (high >>> 12) * 2 ** 32 + (low >>> 0);
  };
}

function mix(state: number, word: number): number {
  let hash = Math.imul(Math.imul(state, 0x9e3779b1) ^ word, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** The design of a fit's rows, in which each counts as it did in the fit. */
export function designOfFit(fit: FoundFit): Design {
  const design = designOf(fit.observations, fit);
  return { ...design, counts: countsOf(fit) ?? design.counts };
}

import { type Origin, quote } from "../file/origin.js";
import { cutShort, type Entry, noSolution, type Solution } from "./solution.js";

// AMPL's `display` prints a scalar as `total = 5`, and anything indexed as a list or a table that ends in ";":
//
//   Make [*] :=        :      Make  Sell :=        Trans [GARY,*,*] (tr)
//   bands 6000         bands  6000  5990           :      DET   FRA :=
//   coils 1400         coils  1400     .           bands  1200    0

/** How `display`'s output is known: by the head of a list or a table, or by nothing but scalars. */
export const amplOpening =
  /^(?:[A-Za-z_][\w.]* (?:\[[^\n]*\] )?|: [^\n]*):= *$|(?<![\s\S])(?:\s*[A-Za-z_]\S* = [-+.\d]\S* *\n)+\s*(?![\s\S])/m;

const word = /(?:'[^']*'|"[^"]*"|[^\s'"])+/g;
const head = /^(?:([A-Za-z_][\w.]*)|(?= *\[))\s*(?:\[(.*)\])?\s*(\(tr\))?\s*(:=)?$/;

/** The list or table that is being read. */
interface Block {
  /** Absent where each column is another variable. */
  readonly name?: string | undefined;
  /** The indexes, with "*" for each that the lines give. */
  readonly slice?: readonly string[] | undefined;
  readonly isTransposed?: boolean;
  columns?: readonly string[] | undefined;
}

/** Reads what AMPL's `display` prints. A name that comes again begins another decision, as in a loop over runs. */
export function amplDisplay(text: string, origin: Origin): Solution {
  const failure =
    /^\S[^\n=]*: [^\n=]*\b(?:infeasible|unbounded)\b.*|^solve_result = (?:infeasible|unbounded|failure)/im;
  const status = failure.exec(text)?.[0];
  if (status !== undefined) throw noSolution(status, origin);

  const entries: Entry[] = [];
  const seen = new Set<string>();
  const abbreviations = new Map<string, string>();
  let run = 1;
  let block: Block | undefined;
  let pending: Block | undefined;
  const lines = text.split("\n");
  for (const [at, full] of lines.entries()) {
    const line = full.trim();
    const words = line.match(word) ?? [];
    const [, name, slice, transposed, opensList] = head.exec(line) ?? [];
    let found: [string, string][] = [];
    if (line.startsWith("#")) abbreviations.set(words[1] ?? "", words[3] ?? "");
    else if (line === ";") block = undefined;
    else if (line.startsWith(":") && line.endsWith(":=")) {
      const columns = (line.slice(1, -2).match(word) ?? []).map((column) => abbreviations.get(column) ?? column);
      block = { ...(pending ?? block), columns };
      pending = undefined;
    } else if (slice !== undefined || opensList) {
      const indexes = slice?.match(/(?:'[^']*'|"[^"]*"|[^,'"])+/g) ?? undefined;
      const next = { name: name ?? block?.name, slice: indexes, isTransposed: transposed !== undefined };
      if (opensList) block = next;
      else pending = next;
    } else if (block && words.length > 0) {
      const pairs = pairsIn(words, block);
      if (!pairs) throw origin.error(`${quote(line)} does not suit the heading above it; display it again`, at + 1);
      found = pairs;
    } else if (words.length === 3 && words[1] === "=" && /^[-+.\d]/.test(words[2]!)) found = [[words[0]!, words[2]!]];

    for (const [name, value] of found.filter(([, value]) => value !== ".")) {
      if (seen.has(name)) {
        seen.clear();
        run++;
      }
      seen.add(name);
      entries.push({ name, value, line: at + 1, run });
    }
  }
  if (block) throw cutShort(lines.length - 1, origin);
  return { entries, isSelection: true };
}

/** The names and values in one line of a block. Nothing if it has too few or too many words. */
function pairsIn(words: readonly string[], block: Block): [string, string][] | undefined {
  const { name, slice, columns, isTransposed } = block;
  const named = (stem: string, given: readonly string[]): string => {
    const rest = [...given];
    const indexes = slice?.map((index) => (index === "*" ? rest.shift()! : index)) ?? given;
    return `${stem.replace(/\.val$/, "")}[${indexes.map(unquoted).join(",")}]`;
  };
  if (!columns) {
    // A short list is printed in several columns.
    const size = slice ? slice.filter((index) => index === "*").length + 1 : words.length;
    if (size < 2 || words.length % size !== 0) return undefined;
    return Array.from({ length: words.length / size }, (_, k) => [
      named(name ?? "", words.slice(k * size, (k + 1) * size - 1)),
      words[(k + 1) * size - 1]!,
    ]);
  }
  const [indexes, values] = [words.slice(0, -columns.length), words.slice(-columns.length)];
  if (indexes.length === 0) return undefined;
  const [nameAt, valueAt] = [columns.indexOf("_varname"), columns.indexOf("_var")];
  if (nameAt >= 0 && valueAt >= 0) return [[unquoted(values[nameAt]!), values[valueAt]!]];
  return columns.flatMap((column, at): [string, string][] => {
    if (name !== undefined)
      return [[named(name, isTransposed ? [column, ...indexes] : [...indexes, column]), values[at]!]];
    // Bounds, reduced costs and the like may stand beside a variable.
    return /\.(?!val$)\w+$/.test(column) ? [] : [[named(column, indexes), values[at]!]];
  });
}

function unquoted(text: string): string {
  return text.replace(/^(['"])(.*)\1$/, "$2");
}

// A survey puts the same few questions to many people.
import { type ChoiceSets, withAmounts } from "./choice-sets.js";

/** Numbers the rows from 0, so that those with the same alternatives share a number. */
export function questionsOf({ size, rowStarts, taken, options, entryStarts, columns, values }: ChoiceSets): Int32Array {
  const numbers = new Map<number, number>();
  // A sum with irrational factors is the same for equal rows, and almost never for others.
  const factors = Float64Array.from({ length: size }, (_, j) => Math.sqrt(2 + Math.PI * j));
  return taken.map((_, k) => {
    let print = 0;
    for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) {
      let sum = Math.E;
      for (let t = entryStarts[a]!; t < entryStarts[a + 1]!; t++) sum += factors[columns[t]!]! * values[t]!;
      print += sum * Math.log(Math.PI + options[a]!);
    }
    return numbers.get(print) ?? numbers.set(print, numbers.size).size - 1;
  });
}

/** One row for each answer to each question, and by row its position among those. */
export function distinctAnswers(all: ChoiceSets): { sets: ChoiceSets; positions: Int32Array } {
  const { rowStarts, taken, options, entryStarts, columns, values } = all;
  const numbers = new Map<number, number>();
  const [alternatives, ownStarts, ownTaken]: [number[], number[], number[]] = [[], [0], []];
  const positions = questionsOf(all).map((question, k) => {
    const answer = taken[k]! < 0 ? -1 : taken[k]! - rowStarts[k]!;
    const key = question + taken.length * (answer + 1);
    if (!numbers.has(key)) {
      numbers.set(key, numbers.size);
      ownTaken.push(answer < 0 ? -1 : alternatives.length + answer);
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) alternatives.push(a);
      ownStarts.push(alternatives.length);
    }
    return numbers.get(key)!;
  });
  const rows = {
    rowStarts: new Int32Array(ownStarts),
    taken: new Int32Array(ownTaken),
    options: new Int32Array(alternatives).map((a) => options[a]!),
  };
  const sets = withAmounts(rows, all.size, (at, add) => {
    const a = alternatives[at]!;
    for (let t = entryStarts[a]!; t < entryStarts[a + 1]!; t++) add(columns[t]!, values[t]!);
  });
  return { sets, positions };
}

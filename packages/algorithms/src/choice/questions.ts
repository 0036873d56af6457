import type { ChoiceSets, Design } from "@quantile-io/learner/internal";

/** With fewer distinct questions than this, holding some out would test little but extrapolation. */
const LEAST_QUESTIONS = 40;

/**
 * The design in which rows with the same offers are held out together, whatever they chose. If only exact copies were,
 * a fold would keep just the rows that answered the same question otherwise, and a flexible model would seem worse than
 * it is. A person's rows already stay together, so a design with people is left as it is.
 */
export function byQuestion(design: Design & { readonly people?: Int32Array | undefined }, sets: ChoiceSets): Design {
  if (design.people) return design;
  const { rowStarts, options, entryStarts, columns, values } = sets;
  const numbers = new Map<number, number>();
  // A sum with irrational factors is the same for equal rows, and almost never for others.
  const factors = Float64Array.from({ length: sets.size }, (_, j) => Math.sqrt(2 + Math.PI * j));
  const blocks = design.blocks.map((_, k) => {
    let print = 0;
    for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) {
      let sum = Math.E;
      for (let t = entryStarts[a]!; t < entryStarts[a + 1]!; t++) sum += factors[columns[t]!]! * values[t]!;
      print += sum * Math.log(Math.PI + options[a]!);
    }
    if (!numbers.has(print)) numbers.set(print, numbers.size);
    return numbers.get(print)!;
  });
  return numbers.size < LEAST_QUESTIONS ? design : { ...design, blocks };
}

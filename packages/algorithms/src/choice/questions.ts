import { type ChoiceSets, type Design, questionsOf } from "@quantile-io/learner/internal";

/** With fewer distinct questions than this, holding some out would test little but extrapolation. */
const LEAST_QUESTIONS = 40;

/**
 * The design in which rows with the same offers are held out together, whatever they chose. If only exact copies were,
 * a fold would keep just the rows that answered the same question otherwise, and a flexible model would seem worse than
 * it is. A person's rows already stay together, so a design with people is left as it is.
 */
export function byQuestion(design: Design & { readonly people?: Int32Array | undefined }, sets: ChoiceSets): Design {
  if (design.people) return design;
  const blocks = questionsOf(sets);
  return blocks.includes(LEAST_QUESTIONS - 1) ? { ...design, blocks } : design;
}

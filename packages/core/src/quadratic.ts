import type { ByName, Model } from "./model.js";

/** `coefficient · first · second`, which is a square where the two are the same variable. */
export interface QuadraticTerm {
  readonly first: string;
  readonly second: string;
  readonly coefficient: number;
}

/** The objective's squares and products, with each pair once and no zeros. It is empty for a linear objective. */
export function quadraticTerms({ quadraticObjective = {} }: Model): QuadraticTerm[] {
  const terms = new Map<string, QuadraticTerm>();
  for (const [first, factors] of Object.entries(quadraticObjective)) {
    for (const [second, coefficient] of Object.entries(factors)) {
      const pair = JSON.stringify([first, second].sort());
      const sum = terms.get(pair) ?? { first, second, coefficient: 0 };
      terms.set(pair, { ...sum, coefficient: sum.coefficient + coefficient });
    }
  }
  return [...terms.values()].filter(({ coefficient }) => coefficient !== 0);
}

/** The model's field for these terms, in which each pair must come once. With no terms there is no field. */
export function quadraticField(terms: readonly QuadraticTerm[]): Pick<Model, "quadraticObjective"> {
  const byFirst = new Map<string, [string, number][]>();
  for (const { first, second, coefficient } of terms) {
    if (!byFirst.has(first)) byFirst.set(first, []);
    byFirst.get(first)!.push([second, coefficient]);
  }
  const entries = Array.from(byFirst, ([first, factors]) => [first, Object.fromEntries(factors)] as const);
  return entries.length === 0 ? {} : { quadraticObjective: Object.fromEntries(entries) };
}

/** The model with this objective in place of all of its own, whose squares and constant go too. */
export function withLinearObjective(model: Model, objective: ByName): Model {
  const { quadraticObjective: _squares, objectiveConstant: _constant, ...rest } = model;
  return { ...rest, objective };
}

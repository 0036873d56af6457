import type { ByName, Model } from "@quantile-io/core";
import { quadraticField, quadraticTerms } from "@quantile-io/core/internal";

/** Makes names that are not yet taken. */
export class FreshNames {
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();

  constructor(taken: Iterable<string>) {
    this.#taken = new Set(taken);
  }

  /** The name itself, or else with a number after it. */
  like(wanted: string): string {
    let name = wanted;
    let count = this.#counts.get(wanted) ?? 1;
    while (this.#taken.has(name)) name = `${wanted}_${++count}`;
    this.#counts.set(wanted, count);
    this.#taken.add(name);
    return name;
  }
}

export function namesIn({ variables, constraints }: Model): string[] {
  return [...variables, ...constraints].map(({ name }) => name);
}

/** The model with these names in place of those, for variables and constraints alike. */
export function renamed(model: Model, names: ReadonlyMap<string, string>): Model {
  if (names.size === 0) return model;
  const nameOf = (name: string): string => names.get(name) ?? name;
  const termsOf = (terms: ByName): ByName =>
    Object.fromEntries(Object.entries(terms).map(([name, value]) => [nameOf(name), value]));
  const { quadraticObjective: _, ...linear } = model;
  return {
    ...linear,
    objective: termsOf(model.objective),
    ...quadraticField(
      quadraticTerms(model).map((term) => ({ ...term, first: nameOf(term.first), second: nameOf(term.second) })),
    ),
    variables: model.variables.map((variable) => ({ ...variable, name: nameOf(variable.name) })),
    constraints: model.constraints.map((row) => ({
      ...row,
      name: nameOf(row.name),
      coefficients: termsOf(row.coefficients),
    })),
  };
}

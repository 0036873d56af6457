import { entry, type Model } from "./model.js";

/** Whether the model's variables are options, of which one is taken: none is negative, and they add up to 1. */
export function isChoice({ variables, constraints }: Model): boolean {
  return (
    variables.length > 1 &&
    variables.every(({ lower }) => lower === 0) &&
    constraints.some(
      ({ lower, upper, coefficients }) =>
        lower === 1 && upper === 1 && variables.every(({ name }) => entry(coefficients, name) === 1),
    )
  );
}

/** The position of the only 1 among a row's values, where the rest are 0. */
export function optionTaken(values: ArrayLike<number | null | undefined>): number | undefined {
  let taken: number | undefined;
  for (let j = 0; j < values.length; j++) {
    if (values[j] === 1 && taken === undefined) taken = j;
    else if (values[j]) return undefined;
  }
  return taken;
}

/** The feature that is 1 where a column of words holds this category, and 0 elsewhere. */
export const categoryFeature = (column: string, category: string): string => `${column}=${category}`;

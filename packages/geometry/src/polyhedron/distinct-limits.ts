import {
  applyLimits,
  type Constraint,
  entry,
  type Limits,
  type Model,
  type Observation,
  type Range,
} from "@quantile-io/core";

/**
 * The different sets of limits among some observations, and each observation's position among them. Limits are
 * compared by what they change, however they are written. `undefined` stands for those that change nothing.
 */
export function distinctLimits(
  model: Model,
  observations: readonly Observation[],
): { variants: (Limits | undefined)[]; variantOf: number[] } {
  const variants: (Limits | undefined)[] = [];
  const byMeaning = new Map<string, number>();
  const byWriting = new Map<string, number>();
  const variantOf = observations.map(({ limits }) => {
    const writing = JSON.stringify(limits ?? {});
    if (!byWriting.has(writing)) {
      const meaning = changes(model, applyLimits(model, limits));
      if (!byMeaning.has(meaning)) byMeaning.set(meaning, variants.push(meaning === "" ? undefined : limits) - 1);
      byWriting.set(writing, byMeaning.get(meaning)!);
    }
    return byWriting.get(writing)!;
  });
  return { variants, variantOf };
}

/** The coefficients in which a constraint differs from the model's, in one order. Empty where there are none. */
export function changedCoefficients(stated: Constraint, { coefficients }: Constraint): string {
  if (coefficients === stated.coefficients) return "";
  const changed = Object.entries(coefficients).filter(
    ([name, value]) => value !== (entry(stated.coefficients, name) ?? 0),
  );
  return changed.length === 0 ? "" : JSON.stringify(changed.sort(([a], [b]) => (a < b ? -1 : 1)));
}

function changes(model: Model, changed: Model): string {
  const range = (stated: Range, { lower, upper }: Range): string =>
    lower === stated.lower && upper === stated.upper ? "" : `${lower} ${upper}`;
  const each = [
    ...model.constraints.map((stated, i) => {
      const row = changed.constraints[i]!;
      return range(stated, row) + changedCoefficients(stated, row);
    }),
    ...model.variables.map((stated, j) => range(stated, changed.variables[j]!)),
  ];
  return each.flatMap((change, at) => (change === "" ? [] : `${at}:${change}`)).join("\n");
}

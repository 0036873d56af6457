import { allWeights, type ByName, entry, type FoundFit } from "@quantile-io/core";
import { countedRows, lowest, signOf, vectorOf, weightedMedian } from "@quantile-io/core/internal";

/** 1 where a higher cost or weight is more welcome, and otherwise -1. */
export const welcomeSign = ({ model }: FoundFit): number => -signOf(model);

/** Each observed variable's median, over the rows as they counted in the fit. */
export function mediansOf(fit: FoundFit): ByName {
  const rows = countedRows(fit);
  const vectors = rows.map(({ values }) => vectorOf(fit.model, values));
  const weights = rows[0]?.weight === undefined ? undefined : rows.map(({ weight }) => weight!);
  const column = new Float64Array(rows.length);
  const medians = fit.model.variables.map(({ name }, j) => {
    for (let k = 0; k < column.length; k++) column[k] = vectors[k]![j]!;
    return [name, weightedMedian(column, weights)] as const;
  });
  return Object.fromEntries(medians.filter(([, median]) => !Number.isNaN(median)));
}

/**
 * Up to `most` costs or weights, those that a short table must not leave out first. Among weights, these are the
 * attributes. Among costs, they are the highest, the lowest, and then the variables with the largest amounts.
 */
export function leadingNames(fit: FoundFit, medians: ByName, most: number): string[] {
  const weights = allWeights(fit);
  const top = (names: readonly string[], count: number, size: (name: string) => number): string[] =>
    lowest(names, (name) => -size(name), count);
  const names = Object.keys(weights);
  if (fit.terms) {
    const slopes = names.filter(
      (name) => entry(fit.weights, name) === undefined && entry(fit.constants, name) === undefined,
    );
    const others = [slopes, Object.keys(fit.constants ?? {})].flatMap((group) =>
      top(group, most, (name) => Math.abs(weights[name]!)),
    );
    return [...Object.keys(fit.weights ?? {}), ...others].slice(0, most);
  }
  // Unobserved variables, such as a writer's range variables, must not crowd out the user's own.
  const own = names.length <= most ? names : Object.keys(medians);
  const amount = (name: string): number =>
    Math.max(Math.abs(entry(fit.decision ?? undefined, name) ?? 0), Math.abs(entry(medians, name) ?? 0));
  const ends = [welcomeSign(fit), -welcomeSign(fit)].flatMap((sign) => top(own, 1, (name) => sign * weights[name]!));
  const used = top(own, most, amount).filter((name) => names.length <= most || amount(name) > 0);
  return [...new Set([...ends, ...used])].slice(0, most);
}

import type { Conditions, FoundFit } from "@quantile-io/core";
import { quadraticTerms, signOf, vectorOf } from "@quantile-io/core/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";

/** A cost that needs no fit. It is to be minimised. */
export interface StatedCost {
  readonly name: string;
  costIn(row: Conditions): Float64Array;
}

/** Each takes a solve for every row, so only the attributes that weigh most are tried alone. */
const MOST_ATTRIBUTES = 6;

/** The model's own objective, and each attribute alone with the sign that the fit gave it. */
export function statedCosts(fit: FoundFit): StatedCost[] {
  return [objectiveOf(fit) ?? [], attributesAlone(fit)].flat();
}

/** `undefined` where the model has none, or a quadratic one. */
export function objectiveOf({ model }: FoundFit): StatedCost | undefined {
  const cost = vectorOf(model, model.objective).map((value) => (model.sense === "maximize" ? -value : value) || 0);
  return cost.some(Boolean) && quadraticTerms(model).length === 0
    ? { name: "objective", costIn: () => cost }
    : undefined;
}

function attributesAlone(fit: FoundFit): StatedCost[] {
  const { model, terms, observations } = fit;
  if (!terms) return [];
  const map = new CostMap(model, terms);
  const fitted = map.listed(fit);
  const { amounts } = map.termsOf(observations[0]!);
  const sign = signOf(model);
  const sizeOf = (a: number): number =>
    Math.abs(fitted[a]!) * amounts[a]!.values.reduce((sum, v) => sum + Math.abs(v), 0);
  const heaviest = [...amounts.keys()].sort((a, b) => sizeOf(b) - sizeOf(a)).slice(0, MOST_ATTRIBUTES);
  return heaviest.map((a) => {
    const weights = fitted.map((weight, j) => (j === a ? sign * (weight < 0 ? -1 : 1) : 0));
    return { name: `only:${map.names[a]}`, costIn: (row) => map.cost(map.termsOf(row), weights) };
  });
}

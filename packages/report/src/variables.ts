import type { Fit } from "@quantile-io/core";
import { entry } from "@quantile-io/core/internal";
import { type Spread, spreadOf } from "./charts/strips.js";

/** One variable as the report speaks of it. */
export interface VariableFacts {
  readonly name: string;
  readonly cost: number | undefined;
  readonly decision: number | undefined;
  readonly spread: Spread | undefined;
}

export function variablesOf(fit: Fit): VariableFacts[] {
  const { cost, decision } = "cost" in fit ? fit : {};
  return fit.model.variables.map(({ name }) => ({
    name,
    cost: entry(cost, name),
    decision: entry(decision ?? undefined, name),
    spread: spreadOf(Float64Array.from(fit.observations, ({ values }) => entry(values, name) ?? Number.NaN)),
  }));
}

/** The largest amounts first, in the decision or the data. */
export function byAmount(variables: readonly VariableFacts[]): VariableFacts[] {
  const amount = ({ decision = 0, spread }: VariableFacts): number =>
    Math.max(Math.abs(decision), Math.abs(spread?.[1] ?? 0), Math.abs(spread?.[3] ?? 0));
  const reach = ({ spread }: VariableFacts): number => (spread ? spread[4] - spread[0] : 0);
  return variables.toSorted((a, b) => amount(b) - amount(a) || reach(b) - reach(a));
}

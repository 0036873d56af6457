import type { Fit } from "@quantile-io/core";
import { entry, sumOf } from "@quantile-io/core/internal";
import { type Spread, spreadOf } from "./charts/strips.js";

/** One variable as the report speaks of it. */
export interface VariableFacts {
  readonly name: string;
  readonly cost: number | undefined;
  readonly decision: number | undefined;
  readonly spread: Spread | undefined;
  /** The share of the rows in which it is 1, where it is 0 in all others. */
  readonly chosen: number | undefined;
}

export function variablesOf(fit: Fit): VariableFacts[] {
  const { cost, decision } = "cost" in fit ? fit : {};
  return fit.model.variables.map(({ name }) => {
    const column = Float64Array.from(fit.observations, ({ values }) => entry(values, name) ?? Number.NaN);
    const known = column.filter((value) => !Number.isNaN(value));
    const isBinary = known.length > 0 && known.every((value) => value === 0 || value === 1);
    return {
      name,
      cost: entry(cost, name),
      decision: entry(decision ?? undefined, name),
      spread: spreadOf(column),
      chosen: isBinary ? sumOf(known) / known.length : undefined,
    };
  });
}

/** The largest amounts first, in the decision or the data. */
export function byAmount(variables: readonly VariableFacts[]): VariableFacts[] {
  const amount = ({ decision = 0, spread }: VariableFacts): number =>
    Math.max(Math.abs(decision), Math.abs(spread?.[1] ?? 0), Math.abs(spread?.[3] ?? 0));
  const reach = ({ spread }: VariableFacts): number => (spread ? spread[4] - spread[0] : 0);
  return variables.toSorted((a, b) => amount(b) - amount(a) || reach(b) - reach(a));
}

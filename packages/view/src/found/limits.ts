import { type BindingLimit, bindingLimits } from "@quantile-io/algorithms";
import type { FoundFit, Range, Side } from "@quantile-io/core";
import { formatNumber } from "../words/numbers.js";

/** The limits that a fit's best decisions press against. */
export interface LimitsView {
  readonly all: readonly BindingLimit[];
  /** Those that the rows lie on too. Where that differs by row, the commonest come first. */
  readonly binding: readonly BindingLimit[];
  /** The rest, in groups that are not empty, each with the words that lead its list. */
  readonly doubted: readonly {
    readonly lead: string;
    readonly limits: readonly BindingLimit[];
    readonly grave: boolean;
  }[];
}

export function limitsOf(fit: FoundFit): LimitsView {
  const all = bindingLimits(fit);
  const binding = all.filter(({ confirmed }) => confirmed);
  const doubted = [
    {
      lead: "The fit presses against limits that the rows do not lie on:",
      limits: all.filter(({ confirmed, observed }) => !confirmed && observed !== null),
      grave: true,
    },
    {
      lead: "It also presses against limits on values that were not observed:",
      limits: all.filter(({ observed }) => observed === null),
      grave: false,
    },
  ];
  return {
    all,
    binding: fit.faces === "own" ? binding.sort((a, b) => b.observed! - a.observed!) : binding,
    doubted: doubted.filter(({ limits }) => limits.length > 0),
  };
}

/** Such as "oven <= 420", or "oven at its upper limit" where the rows bring their own. */
export function limitDescriber({ model, observations }: FoundFit): (side: Side) => string {
  const ranges: Record<Side["kind"], readonly (Range & { readonly name: string })[]> = {
    row: model.constraints,
    bound: model.variables,
  };
  const varying = new Set<string>();
  for (const { limits } of observations) for (const key in limits) varying.add(key);
  return ({ kind, name, side }) => {
    const limit = ranges[kind].find((range) => range.name === name)?.[side] ?? null;
    if (limit === null || varying.has(name) || varying.has(`${kind}:${name}`)) return `${name} at its ${side} limit`;
    return `${name} ${side === "lower" ? ">=" : "<="} ${formatNumber(limit, 6)}`;
  };
}

import type { FoundFit, Model, Side, Variable } from "@quantile-io/core";

export interface SideChange extends Side {
  readonly value: number;
  /** Leaves a limit that is already wider than the value. */
  readonly onlyWider: boolean;
  /** Leaves a limit that is not this one. */
  readonly stated?: number | null;
}

/**
 * The model with a fit's learned limits, wherever it still states what the fitted model did. A limit that never binds
 * keeps its stated value, unless the rows went beyond that.
 */
export function withLearnedLimits(model: Model, limits: FoundFit["learnedLimits"]): Model {
  const changes = Object.values(limits ?? {}).flatMap(({ value, lowest, highest, sides }) => {
    const known = value ?? lowest ?? highest;
    return known === null ? [] : sides.map((side) => ({ ...side, value: known, onlyWider: value === null }));
  });
  return changes.length > 0 ? withSides(model, changes) : model;
}

/** A changed limit stops at the other limit of its variable or constraint. */
export function withSides(model: Model, changes: readonly SideChange[]): Model {
  const byKey = new Map(changes.map((change) => [`${change.kind} ${change.side} ${change.name}`, change]));
  const changed = <T extends Variable>(kind: Side["kind"], item: T): T => {
    const [lower, upper] = (["lower", "upper"] as const).map((side) => {
      const [own, change] = [item[side], byKey.get(`${kind} ${side} ${item.name}`)];
      if (!change || (change.stated !== undefined && change.stated !== own)) return own;
      if (!change.onlyWider) return change.value;
      return own === null ? own : (side === "lower" ? Math.min : Math.max)(own, change.value);
    }) as [number | null, number | null];
    if (lower === item.lower && upper === item.upper) return item;
    if (lower === null || upper === null || lower <= upper) return { ...item, lower, upper };
    const met = lower === item.lower ? lower : upper;
    return { ...item, lower: met, upper: met };
  };
  return {
    ...model,
    variables: model.variables.map((variable) => changed("bound", variable)),
    constraints: model.constraints.map((constraint) => changed("row", constraint)),
  };
}

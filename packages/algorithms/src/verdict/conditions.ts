import { type Conditions, entry, type Model } from "@quantile-io/core";
import { limitTarget } from "@quantile-io/core/internal";

/** One number among a row's conditions. */
export interface Condition {
  /** As a table's header would name it, such as `oven.rhs` or `car.minutes`. */
  readonly name: string;
  /** Infinite where a limit is lifted. */
  readonly value: number;
  /** What holds in a row that does not give it. */
  readonly usual: number;
}

/** A row's limits, attributes and features as one list. Two ways to write the same limit get one key. */
export function conditionsOf(model: Model, row: Conditions): Map<string, Condition> {
  const found = new Map<string, Condition>();
  for (const [key, change] of Object.entries(row.limits ?? {})) {
    const { kind, index } = limitTarget(model, key, change);
    const item = kind === "row" ? model.constraints[index]! : model.variables[index]!;
    for (const [side, lifted] of SIDES) {
      const given = change.rhs === undefined ? change[side] : item[side] === null ? undefined : change.rhs;
      if (given === undefined) continue;
      const name = `${key}.${change.rhs === undefined ? side : "rhs"}`;
      found.set(`${kind} ${side} ${item.name}`, { name, value: given ?? lifted, usual: item[side] ?? lifted });
    }
    for (const [variable, value] of Object.entries(change.coefficients ?? {})) {
      const usual = entry(model.constraints[index]!.coefficients, variable) ?? 0;
      found.set(`coefficient ${item.name}\n${variable}`, { name: `${key}.coef.${variable}`, value, usual });
    }
  }
  for (const [attribute, amounts] of Object.entries(row.attributes ?? {})) {
    for (const [variable, value] of Object.entries(amounts)) {
      found.set(`attribute ${attribute}\n${variable}`, { name: `${variable}.${attribute}`, value, usual: 0 });
    }
  }
  for (const [name, value] of Object.entries(row.features ?? {}))
    found.set(`feature ${name}`, { name, value, usual: 0 });
  return found;
}

const SIDES = [
  ["lower", -Infinity],
  ["upper", Infinity],
] as const;

interface Column extends Pick<Condition, "usual"> {
  readonly values: Float64Array;
}

/** By key, each condition's value in every one of the rows. */
export function conditionColumns(model: Model, rows: readonly Conditions[]): Map<string, Column> {
  const columns = new Map<string, Column>();
  rows.forEach((row, k) => {
    conditionsOf(model, row).forEach(({ value, usual }, key) => {
      if (!columns.has(key)) columns.set(key, { usual, values: new Float64Array(rows.length).fill(usual) });
      columns.get(key)!.values[k] = value;
    });
  });
  return columns;
}

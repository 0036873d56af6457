import { type Conditions, entry, type LimitChange, type Model } from "@quantile-io/core";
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

/** What a number among the conditions stands for. Two ways to write the same limit have one key. */
interface Slot extends Omit<Condition, "value"> {
  readonly key: string;
}

/** Goes through rows' limits, attributes and features. It works out each name once, since rows repeat them. */
export class ConditionReader {
  private readonly limits = new Map<string, Record<"rhs" | Side, Slot[]>>();
  private readonly coefficients = new Map<string, Map<string, Slot>>();
  private readonly attributes = new Map<string, Map<string, Slot>>();
  private readonly features = new Map<string, Slot>();

  constructor(private readonly model: Model) {}

  /** Takes a checked row. */
  read({ limits = {}, attributes = {}, features = {} }: Conditions, visit: (slot: Slot, value: number) => void): void {
    for (const key of Object.keys(limits)) this.readLimit(key, limits[key]!, visit);
    for (const attribute of Object.keys(attributes)) {
      const slots = slotsIn(this.attributes, attribute);
      const amounts = attributes[attribute]!;
      for (const variable of Object.keys(amounts)) {
        if (!slots.has(variable)) {
          slots.set(variable, {
            key: `attribute ${attribute}\n${variable}`,
            name: `${variable}.${attribute}`,
            usual: 0,
          });
        }
        visit(slots.get(variable)!, amounts[variable]!);
      }
    }
    for (const name of Object.keys(features)) {
      if (!this.features.has(name)) this.features.set(name, { key: `feature ${name}`, name, usual: 0 });
      visit(this.features.get(name)!, features[name]!);
    }
  }

  private readLimit(key: string, change: LimitChange, visit: (slot: Slot, value: number) => void): void {
    const { lower, upper, rhs } = this.limits.get(key) ?? this.limits.set(key, this.sidesOf(key, change)).get(key)!;
    if (change.rhs !== undefined) for (const slot of rhs) visit(slot, change.rhs);
    if (change.lower !== undefined) visit(lower[0]!, change.lower ?? -Infinity);
    if (change.upper !== undefined) visit(upper[0]!, change.upper ?? Infinity);
    if (!change.coefficients) return;
    const { name, coefficients } = this.model.constraints[limitTarget(this.model, key, change).index]!;
    const slots = slotsIn(this.coefficients, key);
    for (const [variable, value] of Object.entries(change.coefficients)) {
      if (!slots.has(variable)) {
        const usual = entry(coefficients, variable) ?? 0;
        slots.set(variable, { key: `coefficient ${name}\n${variable}`, name: `${key}.coef.${variable}`, usual });
      }
      visit(slots.get(variable)!, value);
    }
  }

  /** What each part of a change sets. An rhs sets the sides that the model has. */
  private sidesOf(key: string, change: LimitChange): Record<"rhs" | Side, Slot[]> {
    const { kind, index } = limitTarget(this.model, key, change);
    const item = kind === "row" ? this.model.constraints[index]! : this.model.variables[index]!;
    const slotOf = (side: Side, part: string = side): Slot => ({
      key: `${kind} ${side} ${item.name}`,
      name: `${key}.${part}`,
      usual: item[side] ?? (side === "lower" ? -Infinity : Infinity),
    });
    const rhs = SIDES.filter((side) => item[side] !== null).map((side) => slotOf(side, "rhs"));
    return { rhs, lower: [slotOf("lower")], upper: [slotOf("upper")] };
  }
}

const slotsIn = (all: Map<string, Map<string, Slot>>, name: string): Map<string, Slot> =>
  all.get(name) ?? all.set(name, new Map()).get(name)!;

/** A row's conditions as one list, by key. */
export function conditionsOf(model: Model, row: Conditions): Map<string, Condition> {
  const found = new Map<string, Condition>();
  new ConditionReader(model).read(row, ({ key, name, usual }, value) => found.set(key, { name, value, usual }));
  return found;
}

const SIDES = ["lower", "upper"] as const;
type Side = (typeof SIDES)[number];

interface Column extends Pick<Condition, "usual"> {
  readonly values: Float64Array;
}

/** By key, each condition's value in every one of the rows. */
export function conditionColumns(model: Model, rows: readonly Conditions[]): Map<string, Column> {
  const columns = new Map<string, Column>();
  const reader = new ConditionReader(model);
  rows.forEach((row, k) => {
    reader.read(row, ({ key, usual }, value) => {
      if (!columns.has(key)) columns.set(key, { usual, values: new Float64Array(rows.length).fill(usual) });
      columns.get(key)!.values[k] = value;
    });
  });
  return columns;
}
